// What tdbg may assume of the operating system. The agent loads this inside the program, so it imports little.
import path from 'node:path';
import process from 'node:process';

export const isWindows = process.platform === 'win32';

/** The terminal of this process, wherever its standard streams lead. */
export const ownTerminal = '/dev/tty';

/** Where a socket that belongs in `folder` is. Windows has named pipes instead, outside its file system. */
export function socketIn(folder: string, name: string): string {
	return isWindows ? path.join(String.raw`\\?\pipe`, folder) : path.join(folder, name);
}

/** What a user of this system should know before tdbg starts. */
export function systemWarning(system: NodeJS.Platform = process.platform): string | undefined {
	if (system !== 'win32') {
		return undefined;
	}

	return 'Native Windows is not supported: attaching by pid, breakpoint(), interrupting an evaluation, '
		+ 'the editor and the program\'s own terminal do not work. '
		+ 'Run tdbg in WSL: https://learn.microsoft.com/windows/wsl/install';
}
