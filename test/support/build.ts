import { execFileSync } from 'node:child_process';

// End-to-end tests run the built executable, so it has to match the source.
export function setup() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
}
