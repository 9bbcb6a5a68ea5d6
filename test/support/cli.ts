import { spawn } from 'node:child_process';
import path from 'node:path';
import { checkout, cleanEnv } from './repo.ts';

export const executable = path.join(checkout, 'dist/testaudit.cjs');

/** Runs the built executable. Asynchronous, so that a server in the test's own process can answer it. */
export function testaudit(cwd, args, { env = {}, input = '' } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [executable, ...args], { cwd, env: { ...cleanEnv, ...env } });
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (chunk) => (stdout += chunk));
    child.stderr.setEncoding('utf8').on('data', (chunk) => (stderr += chunk));
    child.stdin.on('error', () => {}).end(input);
    child.on('error', reject).on('close', (status) => resolve({ status, stdout, stderr }));
  });
}

/** Runs a command with `--format json`, and parses its report. */
export async function audit(cwd, args, options) {
  const result = await testaudit(cwd, [...args, '--format', 'json'], options);
  if (!result.stdout) throw new Error(`No report, exit ${result.status}:\n${result.stderr}`);
  return { ...result, report: JSON.parse(result.stdout) };
}
