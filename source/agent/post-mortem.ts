// `node --import tdbg/post-mortem app.js`. A throw's variables are gone by the time of the crash, so tdbg has to be
// attached from the start. It shows itself only if the crash comes.
import process from 'node:process';
import {isMainThread} from 'node:worker_threads';
import {summon, warnOnce} from '#agent/summon.cjs';

// A forked child inherits the flag, and there is only one terminal.
const obstacle = isMainThread && !process.connected ? summon() : undefined;
if (obstacle) {
	process.on('uncaughtExceptionMonitor', () => {
		if (process.listenerCount('uncaughtException') === 0) {
			warnOnce(`cannot open on this error: ${obstacle}.`);
		}
	});
}
