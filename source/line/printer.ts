import path from 'node:path';
import type {Line} from '../commands/command.js';
import type {Interpreter} from '../commands/interpreter.js';
import {
	crashText, errorLine, exitText, stopReport,
} from '../commands/report.js';
import type {Session} from '../session/api.js';
import {
	isSettled, selectedFrame, type RunState, type SessionEvent, type Stop,
} from '../session/model.js';
import {Serial} from '../support/async.js';
import type {OutputStream} from '../target/target.js';
import type {Reader} from './reader.js';
import type {Writer} from './writer.js';

export type PrinterHost = {
	annotates: boolean;
	interpreter: () => Interpreter;
	reader: () => Reader | undefined;
	/** Something is being written, and the prompt should come back after it. */
	writing: (done: Promise<void>) => void;
};

/** Tells of what the program and the commands do, in order. */
export class Printer {
	isClosed = false;
	readonly #serial = new Serial();
	/** The lines that a command has printed in one go, which are paged together. */
	#reply: Line[] = [];

	constructor(private readonly session: Session, private readonly writer: Writer, private readonly host: PrinterHost) {}

	readonly reply = (line: Line): void => {
		const reader = this.host.reader();
		if (!reader?.page) {
			this.#write([line]);
		} else if (this.#reply.push(line) === 1) {
			this.host.writing(this.#serial.run(async () => {
				const lines = this.#reply;
				this.#reply = [];
				if (this.host.interpreter().setup.settings.get('pager') && !this.isClosed) {
					await reader.page!(lines);
				} else {
					this.#write(lines);
				}
			}));
		}
	};

	readonly caughtUp = async (): Promise<void> => this.#serial.run(async () => undefined);

	/** Writes what is left of the last reply, and nothing after it. */
	close(): void {
		this.#write(this.#reply.splice(0));
		this.isClosed = true;
	}

	hear(event: SessionEvent): void {
		switch (event.type) {
			case 'output': {
				this.#output(event.stream, event.data);

				break;
			}

			case 'notice':
			case 'crash': {
				this.#report(() => [{text: event.type === 'notice' ? event.text : crashText(event.error), style: 'note'}]);

				break;
			}

			case 'log': {
				this.#report(() => event.lines.flatMap(text => text.split('\n')).map(text => ({text, style: 'plain'})));

				break;
			}

			case 'frame': {
				this.#annotate(event.stop);

				break;
			}

			default: {
				if (event.type === 'values' && !this.session.terminal) {
					this.writer.programRan();
				}
			}
		}
	}

	enter(state: RunState): void {
		const {session} = this;
		const isQuietEnd = session.program.isRepl && state.kind === 'ended' && state.exit.kind === 'code' && state.exit.code === 0;
		if (state.kind === 'stopped') {
			this.#report(async () => stopReport(session, state.stop, this.host.interpreter().listing.unasked(false, selectedFrame(state.stop).location)));
			this.#annotate(state.stop);
		} else if ((state.kind === 'ended' && !isQuietEnd) || state.kind === 'failed') {
			this.#report(() => [state.kind === 'ended' ? {text: exitText(state.exit), style: 'heading'} : errorLine(state.cause)]);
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
			this.host.writing(this.#serial.run(async () => {
				this.host.reader()?.clear();
				this.writer.marker(file, line);
			}));
		}
	}

	#report(lines: () => Promise<Line[]> | Line[]): void {
		this.host.writing(this.#serial.run(async () => {
			this.#write(await lines());
		}));
	}

	#write(lines: Line[]): void {
		if (!this.isClosed && lines.length > 0) {
			this.host.reader()?.clear();
			this.writer.lines(lines);
		}
	}
}
