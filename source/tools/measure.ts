// `tdbg trace` and `tdbg profile`: each runs a program to its end, with no commands.
import type {Line} from '../commands/lines.js';
import {writeNamed} from '../commands/files.js';
import {profileTable} from '../commands/profile-table.js';
import {exitStatus} from '../commands/report.js';
import {Writer} from '../line/writer.js';
import {openSession, type Session} from '../session/api.js';
import type {Program} from '../target/target.js';
import {interruptedStatus, runThrough} from './run-through.js';

type Flags = {calls?: boolean; into?: string; out?: string};

/** Makes an empty file, so that one that cannot be written is refused before the program runs. Gives its path. */
function claimFile(name: string | undefined): string | undefined {
	return name ? writeNamed(name, '') : undefined;
}

/** A session that never stops, and the writer that its output and its trace go to. */
function openPrinting(program: Program): {session: Session; writer: Writer} {
	const session = openSession(program, {preferences: {ignoresStatements: true}});
	const writer = new Writer(() => 'auto');
	session.events.subscribe(event => {
		if (event.type === 'output') {
			writer.output(event.stream, event.data);
		} else if (event.type === 'log') {
			writer.lines(event.lines.map((text): Line => ({text, style: 'plain'})));
		}
	});
	return {session, writer};
}

export async function trace(program: Program, {calls = false, into}: Flags): Promise<number> {
	const file = claimFile(into);
	const {session} = openPrinting(program);
	await session.prefer({
		// A trace is fast only under a recording. It looks at none of the past, so that can be as short as any.
		records: true,
		recordLimit: 1,
		trace: {
			lines: !calls, calls, exceptions: false, into: file,
		},
	});
	await runThrough(session);
	return session.isTraceCutShort ? 2 : exitStatus(session, interruptedStatus);
}

export async function profile(program: Program, {calls = true, out}: Flags): Promise<number> {
	const file = claimFile(out);
	const {session, writer} = openPrinting(program);
	await session.profiler.start(calls);
	await runThrough(session);
	const status = exitStatus(session, interruptedStatus);
	writer.programRan();
	writer.lines(profileTable(await session.profiler.stop()));
	if (file) {
		writeNamed(file, JSON.stringify(session.profiler.forChrome()));
	}

	return status;
}
