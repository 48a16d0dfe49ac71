import {shortPath} from '../../sources/paths.js';
import type {Sources} from '../../sources/sources.js';
import type {Definition, SymbolIndex} from '../../sources/symbol-index.js';
import type {SourceText} from '../../sources/text.js';
import {ignoreUserError} from '../../support/refusals.js';
import type {BreakpointRequest, Place} from '../model.js';
import {
	isGoal, lineOf, noProgress, type Intent,
} from './intent.js';
import {moveTo, placeAfterEdit, placeInText} from './versions.js';

/** A breakpoint has gone to a newer version of its file. It is not `isFound` if its new line is a guess. */
type Relocation = {intent: Intent; oldLine: number; isFound: boolean};

/** Some lines of an older version of a file, and the number among them of a breakpoint's line. */
export type OldLines = {lines: readonly string[]; line: number};

export type NewPlace = Pick<BreakpointRequest, 'line' | 'column' | 'symbol'>;

/** A notice names no more breakpoints than this. */
const mostTold = 5;

/** Where a function begins to run, if its name has just one definition. */
function entryOf([first, second]: Definition[]): Place | undefined {
	return first?.entry && !second ? {file: first.file, ...first.entry} : undefined;
}

function relocationText({intent, isFound}: Relocation): string {
	const doubt = isFound ? '' : ' (its own line has changed or gone)';
	return `${intent.id} to line ${lineOf(intent)}${doubt}`;
}

/** Keeps breakpoints with their code when a file is edited, or a function is typed again in the REPL. */
export class EditFollower {
	constructor(
		private readonly sources: Sources,
		private readonly symbols: SymbolIndex,
		private readonly intents: () => readonly Intent[],
	) {}

	/** Moves the breakpoints of a file to their lines in its newest text. */
	async moveToNewest(file: string): Promise<Relocation[]> {
		// A file that cannot be read keeps its breakpoints as they are.
		const text = await this.sources.newest(file).catch(ignoreUserError);
		const stale = this.intents().filter(intent =>
			intent.file === file && intent.text !== text && !intent.call && !intent.watch);
		if (!text || stale.length === 0) {
			return [];
		}

		// A line that is missing from an old build has not gone, so its breakpoint stays in the version that has it.
		const isEdit = this.#isSaved(file, text);
		const moving = isEdit ? stale : stale.filter(intent => placeInText(intent, text));
		return moving.map(intent => this.#relocate(intent, text));
	}

	/** What to tell the user, if any of their breakpoints is now on another line or has lost its own. */
	noticeOf(file: string, relocations: Relocation[]): string | undefined {
		const told = relocations.filter(({intent, oldLine, isFound}) =>
			!isGoal(intent) && (!isFound || lineOf(intent) !== oldLine));
		if (told.length === 0) {
			return undefined;
		}

		const isEdit = this.#isSaved(file, told[0]!.intent.text);
		const cause = isEdit ? 'has changed' : 'runs as another text than it has on disk';
		const list = told.slice(0, mostTold).map(relocation => relocationText(relocation)).join(', ');
		const rest = told.length > mostTold ? `, and ${told.length - mostTold} more` : '';
		return `${shortPath(file)} ${cause}. Moved breakpoint ${list}${rest}.`;
	}

	/** The breakpoints on functions that were typed into the REPL under one of the names, or on their methods. */
	onTypedFunctions(names: string[]): Intent[] {
		return this.intents().filter(({symbol, file}) =>
			symbol && names.includes(symbol.split('.')[0]!) && this.sources.typed.has(file));
	}

	/** Moves a function's breakpoint to the function's newest definition. It keeps its count of hits. */
	async moveToDefinition(intent: Intent): Promise<void> {
		const place = entryOf(await this.symbols.named(intent.symbol!));
		const text = await this.sources.newest((place ?? intent).file);
		Object.assign(intent, place, noProgress(), {hits: intent.hits, text});
	}

	/** Where a breakpoint that is not in the list belongs in `text`, given the lines that it was among. */
	placeOf(request: BreakpointRequest, {lines, line}: OldLines, text: SourceText): NewPlace {
		const {symbol, column} = request;
		const entry = this.#entryIn(request, text);
		if (entry) {
			return {...entry, symbol};
		}

		const oldPlace = {line, column: symbol ? undefined : column};
		return {...placeAfterEdit(oldPlace, lines, text.lines), symbol: undefined};
	}

	#relocate(intent: Intent, text: SourceText): Relocation {
		const oldLine = lineOf(intent);
		const entry = this.#entryIn(intent, text);
		const isFound = moveTo(intent, text, oldLine, entry);
		// A breakpoint whose function has gone becomes a plain one on a line.
		if (intent.symbol && !entry) {
			intent.symbol = undefined;
			intent.column = undefined;
		}

		intent.boundLine &&= intent.line;
		intent.refusal = undefined;
		return {intent, oldLine, isFound};
	}

	/** False for the text of a build that is older than the file, and for one that a loader has rewritten. */
	#isSaved(file: string, text: SourceText): boolean {
		return (this.sources.versions.onDisk(file)?.text ?? text) === text;
	}

	/** For a function's breakpoint: where that function begins to run in a version of its file. */
	#entryIn({file, symbol}: BreakpointRequest, text: SourceText): Place | undefined {
		return symbol ? entryOf(this.symbols.namedIn(file, text, symbol)) : undefined;
	}
}
