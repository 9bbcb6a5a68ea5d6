// Lets `npm test` and `npm run demo` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/.package-lock.json')) {
  const npm = spawnSync(process.execPath, [process.env.npm_execpath, 'ci'], { stdio: 'inherit' });
  process.exit(npm.status ?? 1);
}
