// Rewrites the probes that could change the name which V8 gives a function: see name-spans.ts. Each is made to do
// nothing to the parser's list of waiting functions, and to put none of its identifiers into their names.
import type {Draft} from './additions.js';
import type {NameSpans} from './name-spans.js';
import {call} from './probe-text.js';

/** A last argument for a call. The parser drops this function in place of the user's, and compiles no code for it. */
const decoy = ', 0 ? () => 0 : void 0';

/**
A string, the start of an added call or assignment, or a mark that may end one. The assignment that a `using` gets is
left out, since it ends in the user's text.
*/
const landmark = /("(?:[^"\\]|\\.)*"|(?:\{\}\.)?tdbg\$(?!using)[\w$]*(?:\(| = )|[\(\)\[\],;])/v;

/** A piece of an addition's text. */
type Piece = {text: string; draft: Draft};

const isAssignment = (piece: Piece | undefined): boolean => piece?.text.endsWith(' = ') === true;

class NameKeeper {
	/** The pieces that have begun a bracket or an assignment which has not ended yet. */
	readonly #open: Piece[] = [];

	constructor(private readonly spans: NameSpans) {}

	/** Is given the landmarks in the order of the code. */
	take(piece: Piece): void {
		const {text} = piece;
		if (/[\(\[ ]$/v.test(text)) {
			this.#open.push(piece);
			return;
		}

		if (text.startsWith('"')) {
			return;
		}

		let before = '';
		while (isAssignment(this.#open.at(-1))) {
			before += this.#endAssignment(this.#open.pop()!, piece);
		}

		const opening = text === ')' || text === ']' ? this.#open.pop() : undefined;
		piece.text = before + (opening?.text.startsWith('tdbg$') ? this.#endCall(opening, piece) : text);
	}

	/** Gives the text that ends the call. An identifier in brackets stays out of names. */
	#endCall(opening: Piece, closing: Piece): string {
		const [start, end] = [opening.draft.at, closing.draft.at];
		if (!this.spans.overlaps(start, end)) {
			return ')';
		}

		const callee = `(0, ${opening.text.slice(0, -1)})(`;
		const ending = opening.text === 'tdbg$top(' ? `0${decoy})` : `${decoy})`;
		// To assign a call names nothing, so the value must look like one only if the user's does.
		if (start === end || this.spans.isCallAt(start, end)) {
			opening.text = callee;
			return ending;
		}

		opening.text = `(0, ${callee}`;
		return `${ending})`;
	}

	/** Gives the text that ends the value. That is made a call, so that it drops one more decoy and names nothing. */
	#endAssignment(opening: Piece, closing: Piece): string {
		if (!this.spans.overlaps(opening.draft.at, closing.draft.at)) {
			return '';
		}

		const name = opening.text.slice(0, -' = '.length);
		// Only a probe can declare a variable, and it has none of the user's code inside.
		const target = opening.draft.kind === 'probe' ? name : `(${name})`;
		opening.text = `${target} = (0, ${call('first').slice(0, -1)})(`;
		return `${decoy}${decoy})`;
	}
}

/** Changes the text of those additions that need it. They must be in the order of the code. */
export function keepNames(drafts: Draft[], spans: NameSpans): void {
	if (spans.isEmpty) {
		return;
	}

	const keeper = new NameKeeper(spans);
	const relevant = drafts.filter(({at, kind, isWhole}) => kind !== 'probe' || !isWhole || spans.overlaps(at, at));
	const piecesByDraft = relevant.map(draft => draft.text.split(landmark).map(text => ({text, draft})));
	for (const pieces of piecesByDraft) {
		// Every second piece is a landmark.
		for (let index = 1; index < pieces.length; index += 2) {
			keeper.take(pieces[index]!);
		}
	}

	for (const [index, draft] of relevant.entries()) {
		draft.text = piecesByDraft[index]!.map(({text}) => text).join('');
	}
}
