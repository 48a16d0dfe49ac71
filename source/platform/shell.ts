// The commands that go through a POSIX shell.
import {execFileSync, spawn, type ChildProcess} from 'node:child_process';

const shell = '/bin/sh';

/** Runs a command line that the user wrote, such as $EDITOR, with more arguments that the shell does not read. */
export function spawnCommandLine(line: string, arguments_: string[], input: number | 'ignore'): ChildProcess {
	return spawn(shell, ['-c', `${line} "$@"`, 'sh', ...arguments_], {stdio: [input, 'inherit', 'inherit']});
}

/** Makes a named pipe, and a process that copies tdbg's input to it. Gives the command that runs `argv` on that. */
export function throughNamedPipe(file: string, argv: string[]): {argv: string[]; copier: ChildProcess} {
	execFileSync('mkfifo', [file], {stdio: 'pipe'});
	return {
		argv: [shell, '-c', 'exec "$@" <"$0"', file, ...argv],
		copier: spawn(shell, ['-c', 'exec cat >"$0"', file], {stdio: ['inherit', 'ignore', 'ignore']}),
	};
}
