// The record of a pane. Records know no React: components/screen.tsx gives each a title and a place.
import type {Session} from '../../session/api.js';
import type {TreeRequest} from '../../session/model.js';
import type {PaneModel, State} from '../../store/state.js';
import {span, type Strip} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import type {Effect} from '../effects.js';
import type {ChosenLine} from './chosen-line.js';

/** What a pane is drawn from. `columns` and `rows` are the room below its title and inside its wall. */
export type PaneView = {state: State; theme: Theme; columns: number; rows: number};

/** `note` follows the pane's title. */
export type PaneContent = {strips: Strip[]; note?: string};

/** A key is named by the first key of its record in ui/keys.ts, so `x` stands for Delete too. */
export type ByKey<Value> = Partial<Record<string, Value>>;

export type Pane = PaneModel & {
	title: string;
	/** The digit that gives it the focus. */
	key: string;
	/** The keys that the hint bar offers while it has the focus, besides those that it offers everywhere. */
	hints: string[];
	/** What keys do in this pane. Where one gives nothing, the key does what it does everywhere. */
	keys?: ByKey<(state: State) => Effect[] | undefined>;
	/** The line of code that its cursor stands for. If there is none, keys act on the source's cursor. */
	lineAtCursor?: (state: State) => ChosenLine | undefined;
	/** Asked at each stop, and when values may have changed. What it gives is the pane's *reading* in the state. */
	fetch?: (session: Session, request: TreeRequest) => Promise<unknown>;
	draw: (view: PaneView) => PaneContent;
};

/** What an empty pane says. */
export function placeholder(text: string): Strip[] {
	return [{spans: [span(` ${text}`, 'faint')]}];
}
