import { packageFile } from './paths.ts';
import { readText } from './text.ts';

export function packageVersion(): string {
  return (JSON.parse(readText(packageFile('package.json'))) as { version: string }).version;
}
