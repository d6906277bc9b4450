#!/usr/bin/env node
import { runCommandLine } from './app/command-line.ts';
import { StartupError } from './config/setting.ts';

try {
  process.exitCode = await runCommandLine(process.argv.slice(2), console.log);
} catch (error) {
  if (!(error instanceof StartupError)) throw error;
  console.error(`wickgate: ${error.message}`);
  process.exitCode = 1;
}
