// `tdbg trace` and `tdbg profile`: each runs a program to its end, with no commands.
import type {Line} from '../commands/command.js';
import {writeNamed} from '../commands/files.js';
import {profileTable} from '../commands/profile-table.js';
import {exitStatus} from '../commands/report.js';
import {Writer} from '../line/writer.js';
import {openSession} from '../session/api.js';
import type {Program} from '../target/target.js';
import {runThrough} from './run-through.js';

/** The smallest ring there is: a trace looks at none of the past. */
const tracedStatements = 1;

export async function measure(kind: 'trace' | 'profile', program: Program, {calls, into, out}: {calls?: boolean; into?: string; out?: string}): Promise<number> {
	const file = [into, out].map(name => name && writeNamed(name, '')).find(Boolean);
	const session = openSession(program, {preferences: {ignoresStatements: true}});
	const writer = new Writer(() => 'auto');
	session.events.subscribe(event => {
		if (event.type === 'output') {
			writer.output(event.stream, event.data);
		} else if (event.type === 'log') {
			writer.lines(event.lines.map((text): Line => ({text, style: 'plain'})));
		}
	});
	const trace = {
		lines: !calls, calls: calls ?? false, exceptions: false, into: file,
	};
	await (kind === 'trace' ? session.prefer({records: true, recordLimit: tracedStatements, trace}) : session.profiler.start(calls ?? true));
	await runThrough(session);
	const status = exitStatus(session, 130);
	if (kind === 'profile') {
		writer.programRan();
		writer.lines(profileTable(await session.profiler.stop()));
		if (file) {
			writeNamed(file, JSON.stringify(session.profiler.forChrome()));
		}
	}

	return session.isTraceCutShort ? 2 : status;
}
