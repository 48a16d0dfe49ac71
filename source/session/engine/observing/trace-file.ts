import fs from 'node:fs';
import {relativePath} from '../../../sources/paths.js';
import {causeOf} from '../../../support/errors.js';
import type {Trace} from '../../model.js';

/** The traces whose files could not be written. Nothing more is added to one: it would have an unseen gap. */
const cutShort = new WeakSet<Trace>();

export function isCutShort(trace: Trace): boolean {
	return cutShort.has(trace);
}

export function appendToFile(trace: Trace, lines: string[], notify: (text: string) => void): void {
	if (cutShort.has(trace)) {
		return;
	}

	try {
		fs.appendFileSync(trace.into!, lines.map(line => `${line}\n`).join(''));
	} catch (error) {
		cutShort.add(trace);
		notify(`The trace ends here. Cannot write ${relativePath(trace.into!)}: ${causeOf(error)}.`);
	}
}
