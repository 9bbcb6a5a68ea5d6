import { availableParallelism } from 'node:os';
import { packageFile } from '../../base/paths.ts';
import type { Project } from '../../project/project.ts';
import { scanFile, scanShare, type Outcome, type Share } from './share.ts';

/** A thread has to load and warm up its own copy of the code, which costs as much as some dozens of files. */
const FILES_PER_THREAD = 100;
const MAX_THREADS = 8;
/** As deep as the main thread's, which the parser's depth limit is set for. */
const STACK_MEGABYTES = 8;

/** Resolves once the thread has started. One that fails gives no outcomes. */
async function startThread(share: Share): Promise<{ outcomes: Promise<Outcome[]> }> {
  const { Worker } = await import('node:worker_threads');
  const outcomes = new Promise<Outcome[]>((resolve) => {
    new Worker(packageFile('dist', 'scan-thread.js'), {
      workerData: share,
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    })
      .once('message', resolve)
      .once('error', () => resolve([]))
      .once('exit', () => resolve([]));
  });
  return { outcomes: outcomes.catch(() => []) };
}

/** In the order of `files`. */
export async function scanOnThreads(project: Project, files: readonly string[]): Promise<Outcome[]> {
  const threads = Math.min(availableParallelism(), MAX_THREADS, Math.ceil(files.length / FILES_PER_THREAD));
  const taken = new Int8Array(new SharedArrayBuffer(files.length));
  const [own, ...others] = Array.from({ length: threads }, (_, thread) => ({
    project,
    files,
    taken,
    first: Math.floor((thread * files.length) / threads),
  }));
  const started = await Promise.all(others.map(startThread));
  const outcomes = [own ? scanShare(own) : [], ...(await Promise.all(started.map((each) => each.outcomes)))];
  const byFile = new Map(outcomes.flat().map((outcome) => [outcome.path, outcome]));
  // What a failed thread took is scanned here, so that a real fault is thrown with its trace.
  return files.map((file) => byFile.get(file) ?? scanFile(project, file));
}
