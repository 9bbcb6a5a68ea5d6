import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { attempt } from '../../base/attempt.ts';
import { isCodeFile, packageFile } from '../../base/paths.ts';
import { listFiles } from '../../discovery/files.ts';
import { foldersAbove } from '../../discovery/folders.ts';
import { mayHoldTests } from '../../discovery/places.ts';
import { findTestFiles } from '../../discovery/test-files.ts';
import type { Project } from '../../project/project.ts';
import { scanFile, scanShare, type Outcome, type Share } from './share.ts';

/** A thread has to load and warm up its own copy of the code, which costs as much as some dozens of files. */
const FILES_PER_THREAD = 100;
const MAX_THREADS = 8;
/** As deep as the main thread's, which the parser's depth limit is set for. */
const STACK_MEGABYTES = 8;

/** A thread that loads its code at once, and scans when it is given its share. One that fails gives no outcomes. */
function startThread(): (share: Share) => Promise<Outcome[]> {
  const thread = new Worker(packageFile('dist', 'scan-thread.cjs'), {
    execArgv: [],
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  });
  const outcomes = new Promise<Outcome[]>((resolve) => {
    thread.once('message', resolve);
    for (const event of ['error', 'exit']) thread.once(event, () => resolve([]));
  });
  // Until it has a share, it mustn't keep the process alive.
  thread.unref();
  return (share) => {
    thread.ref();
    thread.postMessage(share);
    return outcomes;
  };
}

/** Goes by names alone, so that the threads can load while the test files are found. */
function threadsFor(project: Project, paths: string[]): number {
  const named = new Set(paths);
  const isSelected = (file: string): boolean =>
    named.has(file) || foldersAbove(file).some((folder) => named.has(folder.slice(0, -1)));
  const likely = listFiles(project).filter(
    (file) => isCodeFile(file) && mayHoldTests(file) && isSelected(file),
  );
  return Math.min(availableParallelism(), MAX_THREADS, Math.ceil(likely.length / FILES_PER_THREAD));
}

/** An outcome for each test file at `paths`, in order. `beforeReading` is called once the files are found. */
export async function scanOnThreads(
  project: Project,
  paths: string[],
  beforeReading?: () => void,
): Promise<Outcome[]> {
  const others = Array.from({ length: threadsFor(project, paths) - 1 }, () => attempt(startThread));
  const files = findTestFiles(project, paths);
  const taken = new Int8Array(new SharedArrayBuffer(files.length));
  const shareOf = (thread: number): Share => ({
    project,
    files,
    taken,
    first: Math.floor((thread * files.length) / (others.length + 1)),
  });
  beforeReading?.();
  const theirs = others.map(async (scan, index) => (await scan?.(shareOf(index + 1))) ?? []);
  const outcomes = [scanShare(shareOf(0)), ...(await Promise.all(theirs))];
  const byFile = new Map(outcomes.flat().map((outcome) => [outcome.path, outcome]));
  // What a failed thread took is scanned here, so that a real fault is thrown with its trace.
  return files.map((file) => byFile.get(file) ?? scanFile(project, file));
}
