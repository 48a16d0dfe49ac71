import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {StringDecoder} from 'node:string_decoder';
import type {Session} from '../../session/api.js';
import {
	isSettled, selectedFrame, type RunState, type SessionEvent,
} from '../../session/model.js';
import {realPath} from '../../sources/paths.js';
import {causeOf} from '../../support/errors.js';
import type {Line} from '../command.js';
import {Listing} from '../listing.js';
import {
	crashText, errorLine, exitText, stopReport,
} from '../report.js';
import type {Setup} from '../setup.js';
import {
	headText, inputText, outputText, type Phase,
} from './format.js';
import {normalLine, withRelativePaths} from './normal.js';

/** `call` has the arguments of tdbg that name the program and how it runs. */
export type TranscriptRequest = {file: string; call: string[]};

/** Output that never ends its line is written in pieces of about this length. */
const longestLine = 100_000;

const phaseOf = (state: RunState): Phase => state.kind === 'ready' ? 'ready' : (isSettled(state) ? 'started' : 'running');

/** Writes a run to a file as it goes. It reports stops by itself, so that the text is the same from every front end. */
export class TranscriptWriter {
	readonly #decoder = new StringDecoder();
	readonly #pids = new Set<number>();
	readonly #listing: Listing;
	#descriptor: number | undefined;
	#partial = '';
	/** The command that is running. It is written with its first output, as the user may yet call it off. */
	#input = '';

	constructor(private readonly session: Session, setup: Setup, private readonly request: TranscriptRequest) {
		this.#descriptor = fs.openSync(request.file, 'w');
		this.#listing = new Listing(session, setup.settings);
		this.#write(headText({folder: path.relative(realPath(path.dirname(request.file))!, process.cwd()), call: request.call.map(word => withRelativePaths(word))}));
		setup.hooks.unshift(async state => this.#report(state));
		session.events.subscribe(event => {
			this.#hear(event);
		});
		process.on('exit', () => {
			this.#endLine();
		});
	}

	input(text: string, phase = phaseOf(this.session.state)): void {
		this.#endLine();
		this.#input = inputText({phase, text: withRelativePaths(text)});
	}

	/** The user has answered no to the command's question. */
	withdraw(): void {
		this.#input = '';
	}

	print({text, isUnasked}: Line): void {
		if (!isUnasked) {
			this.#endLine();
			this.#lines([text]);
		}
	}

	#hear(event: SessionEvent): void {
		switch (event.type) {
			case 'output': {
				const lines = (this.#partial + this.#decoder.write(event.data)).split('\n');
				this.#partial = lines.at(-1)!.length > longestLine ? '' : lines.pop()!;
				this.#lines(lines);
				break;
			}

			case 'log':
			case 'crash': {
				this.#endLine();
				this.#lines(event.type === 'log' ? event.lines.flatMap(line => line.split('\n')) : [crashText(event.error)]);
				break;
			}

			case 'threads': {
				for (const {pid} of event.threads) {
					this.#pids.add(pid);
				}

				break;
			}

			// A notice is left out: most depend on how long something took.
			default: {
				if (event.type === 'state' && event.state.kind === 'failed') {
					this.print(errorLine(event.state.cause));
				}
			}
		}
	}

	/** Of the listing, only the current line is kept, so that an edit nearby changes little. */
	async #report(state: RunState): Promise<void> {
		if (state.kind === 'stopped') {
			const {file, line} = selectedFrame(state.stop).location;
			const lines = await stopReport(this.session, state.stop, this.#listing.range({file, first: line, last: line}));
			this.#endLine();
			this.#lines(lines.map(({text}) => text));
		} else if (state.kind === 'ended') {
			this.print({text: exitText(state.exit), style: 'heading'});
		}
	}

	#endLine(): void {
		this.#lines(this.#partial ? [this.#partial] : []);
		this.#partial = '';
	}

	#lines(lines: string[]): void {
		this.#write(this.#input + lines.flatMap(line => normalLine(line, this.#pids) ?? []).map(line => outputText(line)).join(''));
		this.#input = '';
	}

	#write(text: string): void {
		try {
			if (text && this.#descriptor !== undefined) {
				fs.writeFileSync(this.#descriptor, text);
			}
		} catch (error) {
			this.#descriptor = undefined;
			this.session.notify(`The transcript ends here. Cannot write ${this.request.file}: ${causeOf(error)}.`);
		}
	}
}
