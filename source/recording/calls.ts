// Instruments the calls that change an object, and those whose errors quote the code.
import type {AnyNode, CallExpression, MemberExpression} from 'acorn';
import {field} from '../agent/protocol-recording.js';
import type {Expressions} from './expressions.js';
import {
	isChained, isFunction, isSimple, nameOf,
} from './nodes.js';
import {call} from './scopes.js';
import type {Context} from './writer.js';

/** With how many of their first arguments the recorder needs. */
const methods = new Map(Object.entries({
	push: 0, pop: 0, shift: 0, unshift: 0, splice: 2, sort: 0, reverse: 0, fill: 0, copyWithin: 0, set: 1, add: 1, delete: 1, clear: 0,
}));
const dateSetter = /^set(?:UTC)?(?:FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds|Time)$/v;

/** These change their first argument: as a whole, or at the key that is their second. */
const functions = new Map([
	...['Object.assign', 'Object.defineProperties'].map(name => [name, {kind: 'assign', wanted: 1}] as const),
	...['Object.defineProperty', 'Reflect.defineProperty', 'Reflect.set', 'Reflect.deleteProperty'].map(name => [name, {kind: 'define', wanted: 2}] as const),
] as Array<[string, {kind: string; wanted: number}]>);

/** Visits the arguments, and gives code that has the values of the first `wanted` again. `opener` goes before the last. */
function holdArguments(list: AnyNode[], wanted: number, context: Context, {expressions, opener}: {expressions: Expressions; opener: string}): string[] {
	const spread = list.findIndex(({type}) => type === 'SpreadElement');
	return list.flatMap((argument, index) => {
		const inner = {...context, held: context.held + 1 + Math.min(index, wanted)};
		if (opener && index === list.length - 1) {
			expressions.writer.additions.add(argument.start, 'opener', opener);
		}

		if (index < wanted && (spread === -1 || index < spread) && !isFunction(argument)) {
			return [expressions.hold(argument, inner, true)];
		}

		expressions.visit(argument, inner);
		return index < wanted ? ['void 0'] : [];
	});
}

/** The probe runs last: around the last argument, or else as a spread after it. */
function mutator(node: CallExpression & {callee: MemberExpression}, context: Context, expressions: Expressions, {kind, wanted}: {kind?: string; wanted: number}): void {
	const {writer} = expressions;
	const {callee, arguments: list} = node;
	const last = list.at(-1);
	const wrapsLast = last !== undefined && last.type !== 'SpreadElement';
	const holder = kind ? undefined : expressions.hold(callee.object, context);
	const isRenamed = holder !== undefined && !isSimple(callee.object);
	const [check, checked] = isRenamed ? [call('callable'), `, ${holder}, "${nameOf(callee)}", ${JSON.stringify(writer.quote(callee))})`] : ['', ''];
	const [first, ...rest] = holdArguments(list, wanted, context, {expressions, opener: wrapsLast ? check + call('mutate') : ''});
	const facts = holder ? [holder, `"${nameOf(callee)}"`, ...(first ? [first] : []), ...rest] : [first, `"${kind}"`, ...rest];
	writer.additions.add(last?.end ?? node.end - 1, 'closer', `${last ? ', ' : ''}${wrapsLast ? '' : `...${check}${call('mutateLast')}`}${facts.join(', ')})${checked}`);
}

/** Gives whether it has dealt with the call. */
export function instrumentCall(node: CallExpression, context: Context, expressions: Expressions): boolean {
	const {writer} = expressions;
	const {callee, arguments: [first, second]} = node;
	if (callee.type === 'Super') {
		return context.scope.frame.info.kind === 'function' && expressions.whole(node, `${call('set')}${context.scope.frame.shadow.name}, ${field.receiver}, `, context, ')');
	}

	const name = callee.end - callee.start < 30 ? writer.quote(callee) : '';
	if (/^(?:assert(?:\.ok)?|ok)$/v.test(name) && first && first.type !== 'SpreadElement' && !second) {
		const text = writer.code.slice(node.start, node.end);
		expressions.around(first, `...${call('claim')}`, context, `, ${name}, ${JSON.stringify(text).replaceAll(/[\u2028\u2029]/gv, ' ')})`);
		return true;
	}

	return instrumentMutator(node, name, context, expressions);
}

/** `name` is the code of the callee, if that is short. */
function instrumentMutator(node: CallExpression, name: string, context: Context, expressions: Expressions): boolean {
	const {callee, arguments: [first, second]} = node;
	if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier' || callee.object.type === 'Super' || isChained(node)) {
		return false;
	}

	const method = nameOf(callee);
	const known = functions.get(name) ?? {wanted: methods.get(method) ?? (dateSetter.test(method) ? 0 : -1)};
	if (known.wanted < 0 || ('kind' in known && (!second || /Spread|Object/v.test(first!.type)))) {
		return false;
	}

	const instrument = (): void => {
		mutator(node as CallExpression & {callee: MemberExpression}, context, expressions, known);
	};

	if (method === 'sort') {
		expressions.writer.wrap(node, call('sorted'), instrument, ')');
	} else {
		instrument();
	}

	return true;
}
