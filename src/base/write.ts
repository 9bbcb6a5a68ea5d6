import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { AuditError, codeOf, messageOf } from './errors.ts';

/** Replaces a file in one step, so that an interruption or a full disk leaves the old content whole. */
export function writeAtomically(absolutePath: string, content: string | Uint8Array): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(absolutePath, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, has to be written in place.
    if (existing && !existing.isFile()) return writeFileSync(absolutePath, content);
    const target = existing ? realpathSync(absolutePath) : absolutePath;
    mkdirSync(path.dirname(target), { recursive: true });
    temporary = path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}.tmp`);
    writeFileSync(temporary, content);
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    const remedy =
      codeOf(error) === 'ENOSPC' ? 'Free some disk space.' : 'Check the path and its permissions.';
    throw new AuditError(`Could not write ${absolutePath}: ${messageOf(error)}`, remedy, { cause: error });
  }
}
