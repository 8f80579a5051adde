#!/usr/bin/env node
import { CommanderError } from 'commander';
import { systemCodeOf } from '../../shared/errors';
import { EXIT, reportFailure } from './exit-status';
import { buildProgram } from './program';

// A reader such as `head` may leave early, which must not stop a job halfway.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (systemCodeOf(error) !== 'EPIPE') throw error;
  });
}

try {
  await buildProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError)
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  else process.exitCode = reportFailure(error, process.argv.includes('--json'));
}
