// Peak memory of `testaudit coverage --from` on large generated reports.
// Usage: node bench/coverage-memory.js [MEGABYTES]
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const bytes = Number(process.argv[2] ?? 100) * 2 ** 20;
const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const lines = Array.from({ length: 400 }, (_, index) => index + 1);
const every = (step) => lines.filter((line) => line % step === 0);
const hits = (line) => line % 7;
const range = (line) => ({ start: { line, column: 2 }, end: { line, column: 40 } });
const mapOf = (keys, valueOf) => Object.fromEntries(keys.map((key) => [key, valueOf(key)]));

const istanbulEntry = JSON.stringify({
  statementMap: mapOf(lines, range),
  s: mapOf(lines, hits),
  fnMap: mapOf(every(10), (line) => ({ name: `f${line}`, decl: range(line), loc: range(line) })),
  f: mapOf(every(10), hits),
  branchMap: mapOf(every(4), (line) => ({
    type: 'if',
    loc: range(line),
    locations: [range(line), range(line)],
  })),
  b: mapOf(every(4), (line) => [hits(line), 1]),
});
const lcovEntry = [
  ...every(10).map((line) => `FN:${line},f${line}\nFNDA:${hits(line)},f${line}`),
  ...lines.map((line) => `DA:${line},${hits(line)}`),
  ...every(4).map((line) => `BRDA:${line},${line},0,${hits(line)}\nBRDA:${line},${line},1,1`),
].join('\n');
const coberturaEntry = lines.map((line) => `<line number="${line}" hits="${hits(line)}"/>`).join('\n');

const FORMATS = {
  'Istanbul JSON': ['{', (file, index) => `${index ? ',' : ''}"${file}":${istanbulEntry}`, '}'],
  LCOV: ['', (file) => `SF:${file}\n${lcovEntry}\nend_of_record\n`, ''],
  Cobertura: [
    '<coverage>',
    (file) => `<class filename="${file}"><lines>${coberturaEntry}</lines></class>`,
    '</coverage>',
  ],
};
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

const folder = mkdtempSync(path.join(tmpdir(), 'testaudit-bench-'));
try {
  writeFileSync(path.join(folder, 'package.json'), '{}');
  for (const [name, [head, entryOf, tail]] of Object.entries(FORMATS)) {
    const report = path.join(folder, 'report');
    const count = Math.ceil(bytes / entryOf('src/file.js', 1).length);
    writeFileSync(report, head);
    for (let index = 0; index < count; index++) appendFileSync(report, entryOf(`src/file${index}.js`, index));
    appendFileSync(report, tail);

    const args = [
      '--import',
      REPORT_USAGE,
      cli,
      'coverage',
      '--from',
      'report',
      '--format',
      'json',
      '--output',
      'out.json',
    ];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split('\n').at(-1));
    const seconds = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1);
    console.log(`${name}: ${count} files, peak ${Math.round(maxRSS / 1024)} MB, ${seconds} s of CPU`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
