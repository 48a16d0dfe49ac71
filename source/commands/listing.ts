import type {Session} from '../session/api.js';
import {placeText, selectedFrame, type Place} from '../session/model.js';
import {shortPath} from '../sources/paths.js';
import {UserError} from '../support/errors.js';
import {ignoreUserError} from '../support/refusals.js';
import {plural} from '../support/text.js';
import type {Line} from './lines.js';
import type {Settings} from './settings/settings.js';

type Range = {file: string; first: number; last: number};

/** Some lines of a file, from the number `first` on. `current` is that of the selected frame, if it is in the file. */
export type Excerpt = {file: string; first: number; lines: string[]; current?: number};

/** A bundle may be one line of megabytes. */
const longestLine = 400;
/** How much of such a line is kept before the current column. */
const leadIn = 40;

function shortened(text: string, column: number): string {
	if (text.length <= longestLine) {
		return text;
	}

	const start = Math.max(0, Math.min(column - leadIn, text.length - longestLine));
	const part = text.slice(start, start + longestLine);
	return `${start > 0 ? '...' : ''}${part}... (${plural(text.length, 'character')})`;
}

function noSuchLine(file: string, lineCount: number, line: number): UserError {
	return new UserError(`${shortPath(file)} has ${plural(lineCount, 'line')}, so there is no line ${line}.`);
}

export function excerptLines({first, lines, current}: Excerpt): Line[] {
	const width = String(first + lines.length - 1).length;
	return lines.map((text, index) => {
		const isCurrent = first + index === current;
		const number = String(first + index).padStart(width);
		return {text: ` ${isCurrent ? '>' : ' '} ${number} | ${text}`, style: isCurrent ? 'current' : 'plain'};
	});
}

export function unaskedLines(excerpt: Excerpt): Line[] {
	return excerptLines(excerpt).map(line => ({...line, isUnasked: true}));
}

/** Lists source, and remembers how far it has got. */
export class Listing {
	#shown: Range | undefined;

	constructor(private readonly session: Session, private readonly settings: Settings) {
		session.events.subscribe(({type}) => {
			if (type === 'state' || type === 'frame') {
				this.#shown = undefined;
			}
		});
	}

	/** The line of the selected frame, or else the top of the script. */
	get here(): Place | undefined {
		const {state, program: {script}} = this.session;
		if (state.kind === 'stopped') {
			return selectedFrame(state.stop).location;
		}

		return script ? {file: script, line: 1} : undefined;
	}

	get #size(): number {
		return this.settings.get('listsize');
	}

	/** What `autolist` lists at a stop or a change of frame. A front end may have the source `isInView` anyway. */
	async unaskedExcerpt(isInView: boolean, place = this.here): Promise<Excerpt | undefined> {
		const mode = this.settings.get('autolist');
		await this.#tellIfOld();
		return mode === 'on' || (mode === 'auto' && !isInView) ? this.around(place) : undefined;
	}

	/** The same as lines, for the report of a stop. */
	async unasked(isInView: boolean, place = this.here): Promise<Line[]> {
		const excerpt = await this.unaskedExcerpt(isInView, place);
		return excerpt ? unaskedLines(excerpt) : [];
	}

	async around(place = this.here): Promise<Excerpt> {
		if (!place) {
			throw new UserError('There is no current file. Use "list FILE:LINE".');
		}

		const {file, line} = place;
		const {length} = await this.#linesOf(file);
		if (line > length + 1) {
			throw noSuchLine(file, length, line);
		}

		const size = this.#size;
		const centred = line - Math.ceil(size / 2) + 1;
		const first = Math.max(1, Math.min(centred, length - size + 1));
		return this.range({file, first, last: first + size - 1});
	}

	async forward(): Promise<Excerpt> {
		if (!this.#shown) {
			return this.around();
		}

		const {file, last} = this.#shown;
		return this.range({file, first: last + 1, last: last + this.#size});
	}

	async backward(): Promise<Excerpt> {
		const {file, first} = this.#shown ?? await this.around();
		if (first === 1) {
			throw new UserError(`Already at the start: ${placeText({file, line: 1})}.`);
		}

		return this.range({file, first: Math.max(1, first - this.#size), last: first - 1});
	}

	async range({file, first, last}: Range): Promise<Excerpt> {
		const all = await this.#linesOf(file);
		if (last < first) {
			throw new UserError(`Line ${last} comes before line ${first}.`);
		}

		if (first > all.length || first < 1) {
			throw noSuchLine(file, all.length, first);
		}

		this.#shown = {file, first, last: Math.min(last, all.length)};
		const here = this.session.state.kind === 'stopped' ? this.here : undefined;
		const current = here?.file === file ? here.line : undefined;
		const columnIn = (line: number): number => line === current ? here?.column ?? 0 : 0;
		const lines = all.slice(first - 1, last).map((text, index) => shortened(text, columnIn(first + index)));
		return {
			file, first, lines, current,
		};
	}

	async #tellIfOld(): Promise<void> {
		const {state, frameSources} = this.session;
		if (state.kind === 'stopped' && !this.settings.get('autoreload')) {
			// A listing says so itself if the file cannot be read.
			await frameSources.tellIfOld(state.stop).catch(ignoreUserError);
		}
	}

	async #linesOf(file: string): Promise<readonly string[]> {
		if (this.settings.get('autoreload')) {
			await this.session.reload();
		}

		const {lines} = await this.session.sources.text(file);
		return lines;
	}
}
