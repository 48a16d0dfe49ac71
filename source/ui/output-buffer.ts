import {StringDecoder} from 'node:string_decoder';

const outputDelay = 15;
/** Of a flood, only as many characters are passed on as the console could keep. */
const longestBatch = 400_000;

/** Gathers the program's output for a moment, so that many small writes make one change to the screen. */
export class OutputBuffer {
	readonly #decoder = new StringDecoder();
	#text = '';
	#timer: NodeJS.Timeout | undefined;

	constructor(private readonly show: (text: string) => void) {}

	add(data: Uint8Array): void {
		this.#text += this.#decoder.write(data);
		if (this.#text.length > 2 * longestBatch) {
			this.#text = this.#text.slice(-longestBatch);
		}

		this.#timer ??= setTimeout(this.flush, outputDelay);
	}

	/** Shows what has been gathered now, so that it comes before whatever is shown next. */
	readonly flush = (): void => {
		const text = this.#text;
		clearTimeout(this.#timer);
		this.#timer = undefined;
		this.#text = '';
		if (text) {
			this.show(text);
		}
	};
}
