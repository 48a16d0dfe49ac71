import {StringDecoder} from 'node:string_decoder';

/** Splits a byte stream into lines, in time that grows only with its length. Each line is one JSON message. */
export class LineSplitter {
	readonly #decoder = new StringDecoder('utf8');
	#partial = '';

	push(chunk: Uint8Array): string[] {
		const lines = this.#decoder.write(chunk).split('\n');
		lines[0] = this.#partial + lines[0]!;
		this.#partial = lines.pop()!;
		return lines;
	}
}
