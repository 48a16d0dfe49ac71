import process from 'node:process';

function onEnd(): void {
	// eslint-disable-next-line no-debugger -- the debugger knows this function by its name
	debugger;
}

/** Makes the thread pause as it ends. The debugger's requests from before that pause are all served by its end. */
export function pauseAtEnd(): void {
	cancelPauseAtEnd();
	process.on('exit', onEnd);
}

export function cancelPauseAtEnd(): void {
	process.off('exit', onEnd);
}
