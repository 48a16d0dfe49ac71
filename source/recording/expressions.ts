// Instruments the expressions that write a variable, make an object or suspend.
import type {
	AnyNode, ArrayExpression, AssignmentExpression, AwaitExpression, CallExpression, ChainExpression, NewExpression,
	ObjectExpression, UnaryExpression, UpdateExpression, YieldExpression,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {kind} from '../agent/protocol-sites.js';
import {Calls} from './calls.js';
import {
	assignsPlainly, isFunction, keyNameOf, namesOf, unbracketed,
} from './nodes.js';
import {call, ownRecordName, unknown} from './probe-text.js';
import {isLoggedProperty, Properties} from './properties.js';
import type {Wrapper} from './wrapper.js';
import type {Context} from './writer.js';

/** Gives whether it has dealt with the node. If not, the node's children are visited. */
type Handler = (node: never, context: Context) => boolean;

/** The keys of an object literal, if its values come in their order and can be read with no effect. */
function fixedKeysOf({properties}: ObjectExpression): string[] | undefined {
	const keys = properties.map(property =>
		property.type === 'Property' && property.kind === 'init' ? keyNameOf(property) : undefined);
	const areFixed = keys.every(key => key !== undefined && !/^(?:\d|__proto__$)/v.test(key));
	return areFixed && new Set(keys).size === keys.length ? keys as string[] : undefined;
}

function literalProbeOf(node: ObjectExpression | ArrayExpression, keys: string[] | undefined): string {
	const parts = node.type === 'ObjectExpression' ? node.properties : node.elements;
	if (parts.length === 0) {
		return 'madeEmpty';
	}

	if (node.type === 'ArrayExpression') {
		return node.elements.includes(null) ? 'madeOther' : 'madeList';
	}

	return keys ? 'made' : 'madeOther';
}

export class Expressions {
	readonly #properties: Properties;

	constructor(private readonly wrapper: Wrapper) {
		this.#properties = new Properties(wrapper);
	}

	get visitors(): RecursiveVisitors<Context> {
		const calls = new Calls(this.wrapper);
		const handlers: Record<string, Handler> = {
			AssignmentExpression: (node: AssignmentExpression, context) => this.#assignment(node, context),
			UpdateExpression: (node: UpdateExpression, context) => this.#update(node, context),
			UnaryExpression: ({operator, argument}: UnaryExpression, context) =>
				operator === 'delete' && this.#removal(unbracketed(argument), context),
			CallExpression: (node: CallExpression, context) => calls.instrument(node, context),
			NewExpression: (node: NewExpression, context) => calls.instrument(node, context),
			ChainExpression: ({expression, end}: ChainExpression, context) => {
				this.wrapper.visit(expression, {...context, chainEnd: end});
				return true;
			},
			ObjectExpression: (node: ObjectExpression, context) => this.#literal(node, context),
			ArrayExpression: (node: ArrayExpression, context) => this.#literal(node, context),
			AwaitExpression: (node: AwaitExpression, context) => this.#suspension(node, context),
			YieldExpression: (node: YieldExpression, context) => this.#suspension(node, context),
		};
		const visitorOf = (handle: Handler) => (node: AnyNode, context: Context): void => {
			if (!handle(node as never, context)) {
				this.wrapper.visitChildren(node, context);
			}
		};

		return Object.fromEntries(Object.entries(handlers).map(([type, handle]) => [type, visitorOf(handle)]));
	}

	/** Logs a property that a pattern or a loop's head is about to write. Gives whether the node is one. */
	target(node: AnyNode, context: Context): boolean {
		const isLogged = isLoggedProperty(node, context);
		if (isLogged) {
			this.#properties.touch(node, context);
		}

		return isLogged;
	}

	#removal(argument: AnyNode, context: Context): boolean {
		const node = argument.type === 'ChainExpression' ? argument.expression : argument;
		const isLogged = isLoggedProperty(node, context);
		if (isLogged) {
			this.#properties.touch(node, context, true);
		} else {
			// Wrapping a part of the chain would leave `delete` with no reference.
			this.wrapper.visit(node, {...context, chainEnd: undefined});
		}

		return true;
	}

	#assignment(node: AssignmentExpression, context: Context): boolean {
		const left = unbracketed(node.left);
		if (left.type === 'Identifier') {
			return this.#variableAssignment(node, left.name, context);
		}

		if (isLoggedProperty(left, context)) {
			this.#properties.assign(node, left, context);
			return true;
		}

		const sets = this.wrapper.writer.sets(namesOf(left), node.start, context);
		if (sets.length > 0) {
			this.wrapper.whole(node, call('first'), context, `, ${sets.join(', ')})`);
		}

		return sets.length > 0;
	}

	#variableAssignment(node: AssignmentExpression, name: string, context: Context): boolean {
		const {wrapper, wrapper: {writer}} = this;
		if (!context.scope.declares(name)) {
			return this.#globalWrite(node, name, context);
		}

		const write = writer.variableWrite(name, node.start, context);
		if (write && !isFunction(node.right) && node.operator !== '=' && assignsPlainly(node)) {
			// Such an assignment writes only if its right side runs.
			wrapper.around(node.right, write, context, ')');
		} else if (write) {
			wrapper.whole(node, write, context, ')');
		}

		return write !== undefined;
	}

	#globalWrite(node: AssignmentExpression | UpdateExpression, name: string, context: Context): boolean {
		const {wrapper} = this;
		if (context.scope.declares('globalThis')) {
			return false;
		}

		const place = `${wrapper.writer.head(kind.keyed, node.start, context)}, globalThis, "${name}"`;
		if (node.type === 'UpdateExpression' || isFunction(node.right)) {
			wrapper.whole(node, `(${call('touch')}${place}, ${unknown}), `, context, ')');
		} else if (node.operator === '=') {
			wrapper.around(node.right, `${call('putKey')}${place}, `, context, ')');
		} else {
			wrapper.around(node.right, call('first'), context, `, ${call('touch')}${place}, ${unknown}))`);
		}

		return true;
	}

	#update(node: UpdateExpression, context: Context): boolean {
		const target = unbracketed(node.argument);
		if (isLoggedProperty(target, context)) {
			this.#properties.change(node, target, context);
			return true;
		}

		if (target.type !== 'Identifier') {
			return false;
		}

		if (!context.scope.declares(target.name)) {
			return this.#globalWrite(node, target.name, context);
		}

		const write = this.wrapper.writer.variableWrite(target.name, node.start, context);
		if (write) {
			const [opener, closer] = node.prefix ? [write, ')'] : [call('first'), `, ${write}${target.name}))`];
			this.wrapper.whole(node, opener, context, closer);
		}

		return write !== undefined;
	}

	/** What a literal starts with shows later whether unrecorded code has written to it. */
	#literal(node: ObjectExpression | ArrayExpression, context: Context): boolean {
		const {writer} = this.wrapper;
		if (writer.survey.quoted.has(node)) {
			return false;
		}

		const keys = node.type === 'ObjectExpression' ? fixedKeysOf(node) : undefined;
		const head = writer.head(kind.literal, node.start, context, {keys});
		this.wrapper.whole(node, `${call(literalProbeOf(node, keys))}${head}, `, context, ')');
		return true;
	}

	#suspension(node: AwaitExpression | YieldExpression, context: Context): true {
		const {wrapper, wrapper: {writer}} = this;
		const suspend = writer.suspension(node.start, context);
		const head = writer.head(kind.resumption, node.start, context, {first: context.site});
		const resume = `${call('resume')}${head}, ${ownRecordName}, `;
		wrapper.enclose(node, context, [resume, ')'], () => {
			if (node.argument) {
				wrapper.iterated(node.argument, `${suspend}, `, context, false);
			} else {
				writer.additions.add(node.end, 'closer', ` ${suspend})`);
			}
		});
		return true;
	}
}
