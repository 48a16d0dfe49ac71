import path from 'node:path';
import type {Interpreter} from '../commands/interpreter.js';
import {errorLine, plain, type Line} from '../commands/lines.js';
import {crashText, exitText, stopReport} from '../commands/report.js';
import type {Session} from '../session/api.js';
import {
	isSettled, selectedFrame, type RunState, type SessionEvent, type Stop,
} from '../session/model.js';
import {TaskQueue} from '../support/async.js';
import type {OutputStream} from '../target/target.js';
import type {Reader} from './reader.js';
import type {Writer} from './writer.js';

export type PrinterHost = {
	annotates: boolean;
	interpreter: () => Pick<Interpreter, 'setup' | 'listing' | 'settingBreakpoint'>;
	reader: () => Reader | undefined;
	/** Something is being written, and the prompt should come back after it. */
	writing: (done: Promise<void>) => void;
};

/** Tells of what the program and the commands do, in order. */
export class Printer {
	isClosed = false;
	readonly #queue = new TaskQueue();
	/** The lines that commands have given and that wait for their turn. They are paged together. */
	#waitingReply: Line[] = [];

	constructor(
		private readonly session: Session,
		private readonly writer: Writer,
		private readonly host: PrinterHost,
	) {}

	readonly caughtUp = async (): Promise<void> => this.#queue.run(async () => undefined);

	/** Prints what a command has to say. */
	reply(lines: Line[]): void {
		const reader = this.host.reader();
		if (!reader?.page) {
			this.#write(lines);
			return;
		}

		const isFirst = this.#waitingReply.length === 0 && lines.length > 0;
		this.#waitingReply = [...this.#waitingReply, ...lines];
		if (isFirst) {
			this.#inTurn(async () => this.#pageReply(reader));
		}
	}

	/** Writes what is left of the last reply, and nothing after it. */
	close(): void {
		this.#write(this.#waitingReply.splice(0));
		this.isClosed = true;
	}

	hear(event: SessionEvent): void {
		switch (event.type) {
			case 'output': {
				this.#output(event.stream, event.data);
				break;
			}

			case 'notice': {
				this.#report(() => [{text: event.text, style: 'note'}]);
				break;
			}

			case 'crash': {
				this.#report(() => [{text: crashText(event.error), style: 'note'}]);
				break;
			}

			case 'log': {
				this.#report(() => event.lines.flatMap(text => plain(text)));
				break;
			}

			case 'frame': {
				this.#annotate(event.stop);
				break;
			}

			case 'values': {
				// The code that ran may have written straight to tdbg's terminal.
				if (!this.session.terminal) {
					this.writer.programRan();
				}

				break;
			}

			default:
		}
	}

	enter(state: RunState): void {
		switch (state.kind) {
			case 'stopped': {
				this.#report(async () => this.#stopLines(state.stop));
				this.#annotate(state.stop);
				break;
			}

			case 'ended': {
				const {exit} = state;
				const isUsualEndOfRepl = this.session.program.isRepl && exit.kind === 'code' && exit.code === 0;
				if (!isUsualEndOfRepl) {
					this.#report(() => [{text: exitText(exit), style: 'heading'}]);
				}

				break;
			}

			case 'failed': {
				this.#report(() => [errorLine(state.cause)]);
				break;
			}

			default:
		}
	}

	async #stopLines(stop: Stop): Promise<Line[]> {
		const {listing, settingBreakpoint} = this.host.interpreter();
		if (settingBreakpoint) {
			await settingBreakpoint;
			this.#write(this.#waitingReply.splice(0));
		}

		return stopReport(this.session, stop, listing.unasked(false, selectedFrame(stop).location));
	}

	async #pageReply(reader: Reader): Promise<void> {
		const lines = this.#waitingReply.splice(0);
		if (lines.length > 0 && this.host.interpreter().setup.settings.get('pager') && !this.isClosed) {
			await reader.page!(lines);
		} else {
			this.#write(lines);
		}
	}

	/** Only the REPL's output comes this way while there is a prompt to make room for it. */
	#output(stream: OutputStream, data: Uint8Array): void {
		const reader = this.host.reader();
		reader?.clear();
		this.writer.output(stream, data);
		if (reader?.isInteractive && isSettled(this.session.state)) {
			this.host.writing(Promise.resolve());
		}
	}

	#annotate(stop: Stop): void {
		const {file, line} = selectedFrame(stop).location;
		if (this.host.annotates && path.isAbsolute(file)) {
			this.#inTurn(async () => {
				this.host.reader()?.clear();
				this.writer.marker(file, line);
			});
		}
	}

	#report(lines: () => Promise<Line[]> | Line[]): void {
		this.#inTurn(async () => {
			this.#write(await lines());
		});
	}

	#inTurn(print: () => Promise<void>): void {
		this.host.writing(this.#queue.run(print));
	}

	#write(lines: Line[]): void {
		if (!this.isClosed && lines.length > 0) {
			this.host.reader()?.clear();
			this.writer.lines(lines);
		}
	}
}
