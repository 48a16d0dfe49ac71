// `tdbg trace` and `tdbg profile`: each runs a program to its end, with no commands.
import process from 'node:process';
import type {Line} from '../commands/command.js';
import {profileTable} from '../commands/profile-table.js';
import {writeNamed} from '../commands/records/measuring.js';
import {exitStatus} from '../commands/report.js';
import {Writer} from '../line/writer.js';
import {isAlive} from '../session/model.js';
import type {Session} from '../session/session.js';
import {defer} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {openSession, programOf} from './debug.js';
import type {Options, Subject} from './options.js';

/** The smallest ring there is: a trace looks at none of the past. */
const tracedStatements = 1;

async function runThrough(session: Session, writer: Writer): Promise<number> {
	const interrupted = defer();
	process.on('SIGINT', () => {
		interrupted.resolve();
	});
	session.events.subscribe(event => {
		switch (event.type) {
			case 'output': {
				writer.output(event.stream, event.data);

				break;
			}

			case 'log': {
				writer.lines(event.lines.map((text): Line => ({text, style: 'plain'})));

				break;
			}

			case 'notice': {
				process.stderr.write(`tdbg: ${event.text}\n`);

				break;
			}

			default: {
				if (event.type === 'state' && event.state.kind === 'stopped') {
					// A `debugger` statement does nothing, as under `node`.
					queueMicrotask(() => {
						session.resume().catch(() => undefined);
					});
				}
			}
		}
	});
	await session.start();
	await Promise.race([session.events.until(() => !isAlive(session.state)), interrupted.promise]);
	if (session.state.kind === 'failed') {
		throw new UserError(session.state.cause);
	}

	writer.programRan();
	return exitStatus(session, 130);
}

export async function runTool(kind: 'trace' | 'profile', subject: Subject, options: Options): Promise<number> {
	const {calls, into, out} = options;
	const file = [into, out].map(name => name && writeNamed(name, '')).find(Boolean);
	const session = await openSession(programOf(subject, {...options, batch: true}), {...options, stop: false, postMortem: false});
	const writer = new Writer(() => 'auto');
	if (kind === 'trace') {
		await session.prefer({
			records: true, recordLimit: tracedStatements, trace: {
				lines: !calls, calls: calls ?? false, exceptions: false, into: file,
			},
		});
		return runThrough(session, writer);
	}

	await session.profiler.start(calls ?? true);
	const status = await runThrough(session, writer);
	writer.lines(profileTable(await session.profiler.stop()));
	if (file) {
		writeNamed(file, JSON.stringify(session.profiler.forChrome()));
	}

	return status;
}
