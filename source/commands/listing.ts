import type {Session} from '../session/api.js';
import {placeText, selectedFrame, type Place} from '../session/model.js';
import {shortPath} from '../sources/paths.js';
import {UserError} from '../support/errors.js';
import {ignoreUserError} from '../support/refusals.js';
import {plural} from '../support/text.js';
import type {Line} from './command.js';
import type {Settings} from './settings/settings.js';

type Range = {file: string; first: number; last: number};

/** A bundle may be one line of megabytes. */
const longestLine = 400;

function excerpt(text: string, column: number): string {
	if (text.length <= longestLine) {
		return text;
	}

	const start = Math.max(0, Math.min(column - 40, text.length - longestLine));
	return `${start > 0 ? '...' : ''}${text.slice(start, start + longestLine)}... (${plural(text.length, 'character')})`;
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
		return state.kind === 'stopped' ? selectedFrame(state.stop).location : (script ? {file: script, line: 1} : undefined);
	}

	get #size(): number {
		return this.settings.get('listsize');
	}

	/** What the settings say to list at a stop or a change of frame. `isInView` says whether the front end shows the source anyway. */
	async unasked(isInView: boolean, place = this.here): Promise<Line[]> {
		const mode = this.settings.get('autolist');
		await this.#tellIfOld();
		const lines = mode === 'on' || (mode === 'auto' && !isInView) ? await this.around(place) : [];
		return lines.map(line => ({...line, isUnasked: true}));
	}

	async around(place = this.here): Promise<Line[]> {
		if (!place) {
			throw new UserError('There is no current file. Use "list FILE:LINE".');
		}

		const lines = await this.#linesOf(place.file);
		const size = this.#size;
		if (place.line > lines.length + 1) {
			throw new UserError(`${shortPath(place.file)} has ${plural(lines.length, 'line')}, so there is no line ${place.line}.`);
		}

		const first = Math.max(1, Math.min(place.line - Math.ceil(size / 2) + 1, lines.length - size + 1));
		return this.range({file: place.file, first, last: first + size - 1});
	}

	async forward(): Promise<Line[]> {
		return this.#shown ? this.range({...this.#shown, first: this.#shown.last + 1, last: this.#shown.last + this.#size}) : this.around();
	}

	async backward(): Promise<Line[]> {
		if (!this.#shown) {
			await this.around();
		}

		const {file, first} = this.#shown!;
		if (first === 1) {
			throw new UserError(`Already at the start: ${placeText({file, line: 1})}.`);
		}

		return this.range({file, first: Math.max(1, first - this.#size), last: first - 1});
	}

	async range({file, first, last}: Range): Promise<Line[]> {
		const lines = await this.#linesOf(file);
		if (first > lines.length || first < 1 || last < first) {
			throw new UserError(last < first ? `Line ${last} comes before line ${first}.` : `${shortPath(file)} has ${plural(lines.length, 'line')}, so there is no line ${first}.`);
		}

		this.#shown = {file, first, last: Math.min(last, lines.length)};
		const width = String(this.#shown.last).length;
		const here = this.session.state.kind === 'stopped' ? this.here : undefined;
		return lines.slice(first - 1, last).map((text, index) => {
			const isCurrent = here?.file === file && here.line === first + index;
			return {text: ` ${isCurrent ? '>' : ' '} ${String(first + index).padStart(width)} | ${excerpt(text, isCurrent ? here.column ?? 0 : 0)}`, style: isCurrent ? 'current' : 'plain'};
		});
	}

	async #tellIfOld(): Promise<void> {
		const {state, frameSources} = this.session;
		if (state.kind === 'stopped' && !this.settings.get('autoreload')) {
			// A listing says so itself if the file cannot be read.
			await frameSources.tellIfOld(state.stop).catch(ignoreUserError);
		}
	}

	async #linesOf(file: string): Promise<readonly string[]> {
		await (this.settings.get('autoreload') ? this.session.reload() : undefined);
		const {lines} = await this.session.sources.text(file);
		return lines;
	}
}
