// What the text of a call tells of its callee. The recorder finds out the rest as the program runs.
import type {
	AnyNode, CallExpression, MemberExpression, NewExpression,
} from 'acorn';
import {mutatorNames} from '../agent/protocol-sites.js';
import {
	isFunction, isPrimitive, keyNameOf, pathOf, unbracketed,
} from './nodes.js';
import type {Scope} from './scopes.js';
import type {Survey} from './survey.js';

const namesIn = (...prototypes: unknown[]): Set<string> =>
	new Set(prototypes.flatMap(prototype => Object.getOwnPropertyNames(prototype)));

const collectionMethods = namesIn(Array.prototype, Map.prototype, Set.prototype, Promise.prototype, RegExp.prototype);
const primitiveMethods = namesIn(String.prototype, Number.prototype, Object.prototype);

/** The methods of arrays and collections that call a function for each item. */
export const takesCallback = /^(?:map|filter|forEach|find\w*|some|every|flatMap|reduce\w*|sort)$/v;

/** Matches a whole name that fits one of the patterns. */
const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})$`, 'v');

/** The setters of Dates and DataViews, and the methods of Buffers that write. */
const writerName = anyOf(
	'set(?:UTC)?(?:(?:Full)?Year|Month|Date|Hours|Minutes|(?:Millis|S)econds|Time)',
	String.raw`set(?:Big)?(?:Int|Uint|Float)\d+`,
	String.raw`write(?:Big)?(?:U?[Ii]nt|Float|Double)\w*|write|copy|swap\d\d`,
);

/** The globals that change nothing which they are given. */
const harmlessGlobal = anyOf(
	'console|Math|JSON|Number|String|Boolean|Symbol|BigInt|Date|RegExp|Promise|Map|Set|Weak(?:Map|Set|Ref)|Proxy',
	String.raw`\w*Error|\w+Array|ArrayBuffer|DataView|Buffer|parse(?:Int|Float)|is(?:NaN|Finite)|..codeURI\w*`,
	'structuredClone|performance|eval',
);

/** The members of `Object`, `Reflect` and `Array` that may. */
const builtInWriter = anyOf(
	'assign|definePropert(?:y|ies)|set|setPrototypeOf|deleteProperty|freeze|seal|preventExtensions',
	'apply|construct|prototype',
);

/** Whether a method of this name calls its receiver, which is then the real callee. */
export const isForwarder = (name: string): boolean => name === 'call' || name === 'apply';

/** Whether the probe must be given the receiver itself, since the call is likely to change it. */
export function wantsReceiver(callee: MemberExpression): boolean {
	const name = keyNameOf(callee);
	return name === undefined || mutatorNames.has(name) || writerName.test(name) || isForwarder(name);
}

function isHarmlessGlobal(name: string, [member = '', ...rest]: string[]): boolean {
	if (/^(?:Object|Reflect|Array)$/v.test(name)) {
		return !builtInWriter.test(member);
	}

	return harmlessGlobal.test(name) && rest.length === 0;
}

/** Whether the call fills a new array with one value, as `new Array(n).fill(0)` does. Nothing has seen it yet. */
function fillsNewArray(callee: MemberExpression, scope: Scope): boolean {
	const receiver = unbracketed(callee.object);
	if (keyNameOf(callee) !== 'fill' || (receiver.type !== 'NewExpression' && receiver.type !== 'CallExpression')) {
		return false;
	}

	const {root, path} = pathOf(receiver.callee);
	if (root.type !== 'Identifier' || scope.declares(root.name) || root.name !== 'Array') {
		return false;
	}

	return path.length === 0 || path.join('.') === 'from';
}

/** False for a call that is surely of the user's own code, or all but surely of a built-in that changes nothing. */
export function needsProbe(node: CallExpression | NewExpression, scope: Scope, survey: Survey): boolean {
	const callee = unbracketed(node.callee);
	const {root, path} = pathOf(callee);
	if (root.type === 'Identifier' && !scope.declares(root.name) && isHarmlessGlobal(root.name, path)) {
		return false;
	}

	if (callee.type === 'Identifier') {
		const isOwn = scope.resolve(callee.name)?.scope.functions.has(callee.name) === true;
		return callee.name !== 'eval' && !(isOwn && !survey.assigned.has(callee.name));
	}

	if (callee.type !== 'MemberExpression') {
		return !isFunction(callee);
	}

	if (fillsNewArray(callee, scope)) {
		return false;
	}

	const name = keyNameOf(callee) ?? '';
	if (name.startsWith('#') || (callee.object.type === 'ThisExpression' && survey.methodNames.has(name))) {
		return false;
	}

	const hasBuiltInName = collectionMethods.has(name) || primitiveMethods.has(name);
	return wantsReceiver(callee) || !hasBuiltInName || mayBeLibraryMethod(node, name, root);
}

/** A library may have a method of a built-in's name. `root` is what the callee's path begins with. */
function mayBeLibraryMethod(node: CallExpression | NewExpression, name: string, root: AnyNode): boolean {
	const objects = node.arguments.filter(argument => !isPrimitive(argument));
	if (root.type !== 'Identifier' && root.type !== 'ThisExpression') {
		// The receiver is all but surely an array, but the callback may be a library's.
		return takesCallback.test(name) && objects.some(argument => !isFunction(argument));
	}

	return collectionMethods.has(name) && (objects.length > 0 || /^(?:get|exec|test)$/v.test(name));
}
