import type {Readable} from 'node:stream';
import {KeyDecoder, type Key} from './decoder.js';

/** How many milliseconds to wait for the rest of a key. */
const patience = {escape: 40, sequence: 1000};

/** Gives `listener` the keys of each read, and a lone Escape once it is plain that nothing follows it. */
export function readKeys(input: Readable, listener: (keys: Key[]) => void): void {
	const decoder = new KeyDecoder();
	let timer: NodeJS.Timeout | undefined;
	const deliver = (keys: Key[]): void => {
		clearTimeout(timer);
		const {waiting} = decoder;
		timer = waiting && setTimeout(() => {
			deliver(decoder.flush());
		}, patience[waiting]);
		listener(keys);
	};

	input.setEncoding('utf8').on('data', (text: string) => {
		deliver(decoder.push(text));
	});
}
