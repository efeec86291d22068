// Writes api/*.api.md, one report for each public entry point. With --check, it fails if one is out of date.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = fileURLToPath(new URL('..', import.meta.url));
const isCheck = process.argv.includes('--check');
const scratch = mkdtempSync(join(tmpdir(), 'api-report-'));

function report(name, subpath, types) {
  const projectFolder = join(root, 'packages', name);
  const reportFileName = `${name}${subpath.slice(1).replace('/', '.')}`;
  const entry = join(projectFolder, types);
  const compilerOptions = { target: 'es2023', module: 'node16', types: ['node'], skipLibCheck: true };
  const silent = { default: { logLevel: 'none' } };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(projectFolder, 'package.json'),
    configObject: {
      projectFolder,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName,
        reportFolder: join(root, 'api'),
        reportTempFolder: scratch,
        // A type that is not exported by name is still part of the API if a signature uses it.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: !isCheck, messageCallback });
  if (apiReportChanged) {
    console.error(`api/${reportFileName}.api.md ${isCheck ? 'is out of date. Run "npm run api".' : 'has changed.'}`);
  }
  if (errorCount > 0 || (apiReportChanged && isCheck)) process.exitCode = 1;
}

for (const name of ['propagation', 'xbee-link', 'waspmote-sim']) {
  const { exports } = JSON.parse(readFileSync(join(root, 'packages', name, 'package.json'), 'utf8'));
  for (const [subpath, { types }] of Object.entries(exports)) if (types) report(name, subpath, types);
}
rmSync(scratch, { recursive: true });
