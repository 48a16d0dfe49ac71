// Rewrites code that the user typed, so that it means in a compiled script what it would in the original.
import MagicString from 'magic-string';
import {bridgeName} from '../../agent/protocol.js';
import {mentionsIn, type Mention} from './mentions.js';
import {privateAccess} from './private-names.js';
import type {VariableInView, VariableView} from './view.js';

export type RewriteOptions = {
	/** Names that mean something else, and stay as they are. */
	kept?: string[];
	/** The console's own names. Each yields to a variable of the original, but not to one that only the script has. */
	lent?: string[];
	/** Whether the code will be run at other places too, where a variable that has no value yet may have one. */
	isLasting?: boolean;
	/** Gives other code for a variable that is out of the running function's reach, if it can be had some other way. */
	borrow?: (view: VariableView, located: VariableInView) => Promise<string | undefined>;
};

/** Code that throws, wherever a variable can stand: it can also be called or assigned to. */
function failing(message: string): string {
	return `(() => { throw new ReferenceError(${JSON.stringify(message)}); })().value`;
}

/** Why a variable of the original cannot be read, where the script is at fault. */
export function whyUnavailable({file}: VariableView, {variable, home}: VariableInView): string {
	if (variable.name === 'this' || variable.name === 'arguments') {
		return `${variable.name} is not available here: the compiler keeps it only for code that uses it.`;
	}

	const cause = home
		? 'the compiler has moved this code into a function that does not capture it'
		: 'the compiler has removed it, or put it out of this code\'s reach';
	return `${variable.name} (line ${file.lineOf(variable.at)}) is not available here: ${cause}.`;
}

/** Code that reaches past a variable which only the script has here, to the console's or the global of that name. */
function pastStray({name, role}: Mention, lent: string[]): string {
	if (lent.includes(name)) {
		return `${bridgeName}.view({}).${name}`;
	}

	const holder = `("${name}" in globalThis ? globalThis : ${failing(`${name} is not defined`)})`;
	return `${role === 'typeof' ? 'globalThis' : holder}.${name}`;
}

/** The code that stands for one mention of a variable of the original. */
function codeFor(view: VariableView, located: VariableInView, {role}: Mention, isLasting: boolean): string {
	const {home, isUnready} = located;
	// V8 itself knows of a `let` that has no value yet. Any other home may have an old one.
	if (isUnready && role !== 'write' && !isLasting && home?.declaration?.readyAt === undefined) {
		return '(void 0)';
	}

	const failure = failing(whyUnavailable(view, located));
	if (home?.isDoubtful) {
		return `((this ?? globalThis) === globalThis ? ${failure} : this)`;
	}

	return !home || home.owningFunction ? failure : home.code;
}

/** `code` is a script, and so an object's braces are in brackets. */
export async function rewrite(code: string, view: VariableView, options: RewriteOptions): Promise<string> {
	const {kept = [], lent = [], isLasting = false, borrow} = options;
	const {free, inner, privates} = mentionsIn(code);
	const wanted = free.filter(({name}) => !kept.includes(name));
	const variables = new Set(wanted.flatMap(({name}) => view.scope.lookUp(name) ?? []));
	const inView = new Map(view.locate([...variables]).map(located => [located.variable.name, located]));
	const ready = [...inView].filter(([, {isUnready}]) => !isUnready);
	const loans = ready.map(async ([name, located]) => [name, await borrow?.(view, located)] as const);
	const borrowed = new Map(await Promise.all(loans));
	const text = new MagicString(code);
	const replace = ({name, start, end, isShorthand}: Mention, compiled: string): void => {
		// A bracket at the start of a line would call the line before, if that has no semicolon.
		const needsSemicolon = compiled.startsWith('(') && /[\w$\)\]'"`]\s*\n\s*$/v.test(code.slice(0, start));
		if (compiled !== name) {
			const key = isShorthand ? `${name}: ` : '';
			text.update(start, end, key + (needsSemicolon ? ';' : '') + compiled);
		}
	};

	for (const mention of wanted) {
		const located = inView.get(mention.name);
		if (located) {
			replace(mention, borrowed.get(mention.name) ?? codeFor(view, located, mention, isLasting));
			// Other modules read a copy, which the compiler's own assignments keep up to date.
			const copy = mention.assignment && view.exportedCopyOf(located);
			if (copy) {
				const {start, end} = mention.assignment!;
				text.prependRight(start, '[').appendLeft(end, `, ${copy} = ${located.home!.code}][0]`);
			}
		} else if (view.hasStray(mention.name)) {
			replace(mention, pastStray(mention, lent));
		}
	}

	// In `items.map(e => e + total)`, a minifier may have made `e` of `total`.
	const renamed = [...inView.values()].filter(({variable, home}) => home?.code !== variable.name);
	const roots = new Set(renamed.map(({home}) => home?.root));
	for (const mention of inner.filter(({name}) => roots.has(name))) {
		replace(mention, `tdbg$${mention.name}`);
	}

	for (const {start, end, holderEnd, name, role} of privates) {
		const access = privateAccess(view, name, role === 'write');
		if (access) {
			text.prependRight(start, access.before).update(holderEnd, end, access.after);
		}
	}

	return text.toString();
}
