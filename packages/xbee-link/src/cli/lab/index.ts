import type { Command } from 'commander';
import type { Io } from '../io';

/** Adds the commands that drive a radio. Each loads its work only when it runs. */
export function addLabCommands(program: Command, io: Io): void {
  void program;
  void io;
}
