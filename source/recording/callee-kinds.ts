// What the text of a call tells of its callee. The recorder finds out the rest as the program runs.
import type {CallExpression, MemberExpression, NewExpression} from 'acorn';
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

/** The setters of Dates and DataViews, and the methods of Buffers that write. */
const writerName = /^(?:set(?:UTC)?(?:(?:Full)?Year|Month|Date|Hours|Minutes|(?:Millis|S)econds|Time)|set(?:Big)?(?:Int|Uint|Float)\d+|write(?:Big)?(?:U?[Ii]nt|Float|Double)\w*|write|copy|swap\d\d)$/v; // eslint-disable-line @stylistic/max-len

/** The globals that change nothing which they are given, and the members of some others that do. */
const harmlessGlobal = new RegExp(`^(?:${[
	'console|Math|JSON|Number|String|Boolean|Symbol|BigInt|Date|RegExp|Promise|Map|Set|Weak(?:Map|Set|Ref)|Proxy',
	String.raw`\w*Error|\w+Array|ArrayBuffer|DataView|Buffer|parse(?:Int|Float)|is(?:NaN|Finite)|..codeURI\w*`,
	'structuredClone|performance|eval',
].join('|')})$`, 'v');
const builtInWriter = new RegExp(`^(?:${[
	'assign|definePropert(?:y|ies)|set|setPrototypeOf|deleteProperty|freeze|seal|preventExtensions',
	'apply|construct|prototype',
].join('|')})$`, 'v');

/** Whether the probe must be given the receiver itself, since the call is likely to change it. */
export function wantsReceiver(callee: MemberExpression): boolean {
	const name = keyNameOf(callee);
	return name === undefined || mutatorNames.has(name) || writerName.test(name) || name === 'call' || name === 'apply';
}

function isHarmlessGlobal(name: string, [member = '', ...rest]: string[]): boolean {
	if (/^(?:Object|Reflect|Array)$/v.test(name)) {
		return !builtInWriter.test(member);
	}

	return harmlessGlobal.test(name) && rest.length === 0;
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

	const name = keyNameOf(callee) ?? '';
	if (name.startsWith('#') || (callee.object.type === 'ThisExpression' && survey.methodNames.has(name))) {
		return false;
	}

	if (wantsReceiver(callee)) {
		return true;
	}

	if (!collectionMethods.has(name) && !primitiveMethods.has(name)) {
		return true;
	}

	// A library may have a function of a built-in's name. One that is called by a path may be given an object.
	const isByPath = root.type === 'Identifier' || root.type === 'ThisExpression';
	const isForStrings = !collectionMethods.has(name);
	const mayGetObject = node.arguments.some(argument => !isPrimitive(argument));
	const mayGetFunction = node.arguments.some(argument => !isPrimitive(argument) && !isFunction(argument));
	return isByPath
		? !isForStrings && (mayGetObject || /^(?:get|exec|test)$/v.test(name))
		: takesCallback.test(name) && mayGetFunction;
}
