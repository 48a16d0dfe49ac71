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
import {errorLine} from '../lines.js';
import {excerptLines, Listing} from '../listing.js';
import {linesOf, type Layout, type Outcome} from '../outcome.js';
import {crashText, exitText, stopReport} from '../report.js';
import type {Customizations} from '../customizations.js';
import {
	headText, inputText, outputText, type Phase,
} from './format.js';
import {normalLine, withRelativePaths} from './normal.js';

/** `call` has the arguments of tdbg that name the program and how it runs. */
export type TranscriptRequest = {file: string; call: string[]};

/** Output that never ends its line is written in pieces of about this length. */
const longestLine = 100_000;

function phaseOf(state: RunState): Phase {
	if (state.kind === 'ready') {
		return 'ready';
	}

	return isSettled(state) ? 'started' : 'running';
}

/** Writes a run to a file as it goes. It reports stops by itself, so that the text is the same from every front end. */
export class TranscriptWriter {
	readonly #decoder = new StringDecoder();
	readonly #pids = new Set<number>();
	readonly #listing: Listing;
	#descriptor: number | undefined;
	/** The program's output since its last line end. */
	#partial = '';
	/** The command that is running. It is written with its first output, as the user may yet call it off. */
	#input = '';

	constructor(
		private readonly session: Session,
		setup: Pick<Customizations, 'settings' | 'hooks'>,
		private readonly request: TranscriptRequest,
	) {
		this.#descriptor = fs.openSync(request.file, 'w');
		this.#listing = new Listing(session, setup.settings);
		const folder = path.relative(realPath(path.dirname(request.file))!, process.cwd());
		this.#write(headText({folder, call: request.call.map(word => withRelativePaths(word))}));
		setup.hooks.unshift(async state => this.#reportState(state));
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

	report(outcome: Outcome, layout: Layout): void {
		const lines = linesOf(outcome, layout).filter(({isUnasked}) => !isUnasked);
		if (lines.length > 0) {
			this.#tell(lines.map(({text}) => text));
		}
	}

	#hear(event: SessionEvent): void {
		switch (event.type) {
			case 'output': {
				const lines = (this.#partial + this.#decoder.write(event.data)).split('\n');
				this.#partial = lines.at(-1)!.length > longestLine ? '' : lines.pop()!;
				this.#writeLines(lines);
				break;
			}

			case 'log': {
				this.#tell(event.lines.flatMap(line => line.split('\n')));
				break;
			}

			case 'crash': {
				this.#tell([crashText(event.error)]);
				break;
			}

			case 'threads': {
				for (const {pid} of event.threads) {
					this.#pids.add(pid);
				}

				break;
			}

			case 'state': {
				if (event.state.kind === 'failed') {
					this.#tell([errorLine(event.state.cause).text]);
				}

				break;
			}

			// A notice is left out: most depend on how long something took.
			default:
		}
	}

	/** Of the listing at a stop, only the current line is kept, so that an edit nearby changes little. */
	async #reportState(state: RunState): Promise<void> {
		if (state.kind === 'stopped') {
			const {file, line} = selectedFrame(state.stop).location;
			const listing = this.#listing.range({file, first: line, last: line}).then(excerptLines);
			const lines = await stopReport(this.session, state.stop, listing);
			this.#tell(lines.filter(({isUnasked}) => !isUnasked).map(({text}) => text));
		} else if (state.kind === 'ended') {
			this.#tell([exitText(state.exit)]);
		}
	}

	/** Writes lines of tdbg's own. */
	#tell(lines: string[]): void {
		this.#endLine();
		this.#writeLines(lines);
	}

	#endLine(): void {
		this.#writeLines(this.#partial ? [this.#partial] : []);
		this.#partial = '';
	}

	#writeLines(lines: string[]): void {
		const normal = lines.flatMap(line => normalLine(line, this.#pids) ?? []);
		this.#write(this.#input + normal.map(line => outputText(line)).join(''));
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
