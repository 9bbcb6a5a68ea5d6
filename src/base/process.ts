// The only module that starts programs. Each long-running child leads its own process group, so that
// stopping it also stops whatever it started.
import { spawn, spawnSync, type ChildProcess, type StdioOptions } from 'node:child_process';

export interface StartOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  stdio?: StdioOptions;
}

const cleanUps = new Set<() => void>();

/** Runs `cleanUp` if the process exits first, newest first. Returns a function that runs it now instead. */
export function onExit(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) process.on('exit', cleanUpAll);
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp)) cleanUp();
    if (cleanUps.size === 0) process.off('exit', cleanUpAll);
  };
}

function cleanUpAll(): void {
  for (const cleanUp of [...cleanUps].reverse()) cleanUp();
}

export function stop(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(child.pid), '/T', '/F']);
    else process.kill(-child.pid, 'SIGKILL');
  } catch {
    // The group has ended already.
  }
}

export function start(command: string, args: string[], options: StartOptions): ChildProcess {
  const detached = process.platform !== 'win32';
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options, detached });
  const stopGroup = onExit(() => stop(child));
  child.once('exit', stopGroup).once('error', stopGroup);
  return child;
}

/** For short commands whose whole output is needed as bytes. Throws if the program can't be started. */
export function runSync(
  command: string,
  args: string[],
  options: Omit<StartOptions, 'stdio'> & { input?: string; timeout?: number },
): { status: number | null; stdout: Buffer; stderr: string } {
  const { error, status, stdout, stderr } = spawnSync(command, args, { ...options, maxBuffer: Infinity });
  if (error && !stderr) throw error;
  return { status, stdout, stderr: stderr.toString() };
}
