// Instruments the expressions that write, make an object or suspend. Each part is still evaluated once, in its order.
import type {
	AnyNode, AssignmentExpression, CallExpression, MemberExpression, Pattern,
} from 'acorn';
import {base, type RecursiveVisitors} from 'acorn-walk';
import {namesIn} from '../sources/acorn-nodes.js';
import {instrumentCall} from './calls.js';
import {
	bare, isChained, isFunction, isSimple, nameOf,
} from './nodes.js';
import {call} from './scopes.js';
import type {Context, Visit, Writer} from './writer.js';

export class Expressions {
	/** Where the callee of a `new` starts. A call there would take the `new` for its own. */
	#callee = -1;

	constructor(readonly writer: Writer, readonly visit: Visit) {}

	get visitors(): RecursiveVisitors<Context> {
		const visitors: Record<string, (node: never, context: Context) => boolean> = {
			AssignmentExpression: (node: AssignmentExpression, context) => this.#assignment(node, context),
			UpdateExpression: (node: AnyNode & {argument: AnyNode}, context) => this.#update(node, context),
			UnaryExpression: (node: AnyNode & {argument: AnyNode; operator: string}, context) => node.operator === 'delete' && this.target(bare(node.argument), context),
			CallExpression: (node: CallExpression, context) => instrumentCall(node, context, this),
			ObjectExpression: (node: AnyNode & {properties: unknown[]}, context) => node.properties.length > 0 && this.#literal(node, context),
			ArrayExpression: (node: AnyNode & {elements: unknown[]}, context) => node.elements.length > 0 && this.#literal(node, context),
			AwaitExpression: (node: AnyNode & {argument: AnyNode}, context) => this.#suspension(node, context),
			YieldExpression: (node: AnyNode & {argument: AnyNode; delegate: boolean}, context) => !node.delegate && this.#suspension(node, context),
			NewExpression: (node: AnyNode & {callee: AnyNode}) => {
				this.#callee = node.callee.start;
				return false;
			},
		};
		// Each gives whether it has dealt with the node.
		return Object.fromEntries(Object.entries(visitors).map(([type, handle]) => [type, (node: AnyNode, context: Context) => {
			if (context.isBare || !handle(node as never, context)) {
				this.#within(node, context);
			}
		}]));
	}

	/** A property that is about to be written, by something other than a plain assignment. */
	target(node: AnyNode, context: Context): boolean {
		if (!this.#isLogged(node, context)) {
			return false;
		}

		const {writer} = this;
		const {object, property, computed} = node;
		if (computed) {
			const holder = this.hold(object, context);
			this.around(property, `${call('key')}${holder}, (`, {...context, held: context.held + 1}, '))');
		} else if (property.type === 'PrivateIdentifier') {
			const holder = writer.temporary(context);
			this.around(object, `${call('secret')}${holder} = `, context, `, "#${property.name}", ${holder}, ${holder}.#${property.name})`);
		} else {
			const {place, old} = writer.place(nameOf(node), isSimple(object) ? writer.code.slice(object.start, object.end) : undefined);
			this.around(object, `${call('before')}${place}, `, context, `, ${old})`);
		}

		return true;
	}

	around(node: AnyNode, opener: string, context: Context, closer: string): void {
		this.writer.wrap(node, opener, () => {
			this.visit(node, context);
		}, closer);
	}

	whole(node: AnyNode, opener: string, context: Context, closer: string): true {
		this.writer.wrap(node, opener, () => {
			this.#within(node, context);
		}, closer);
		return true;
	}

	/** Visits an expression, and gives code that has its value again. */
	hold(node: AnyNode, context: Context, isKept = false): string {
		if (node.type === 'ThisExpression' || (isSimple(node) && !isKept)) {
			return this.writer.code.slice(node.start, node.end);
		}

		const name = this.writer.temporary(context);
		this.around(node, `(${name} = (`, context, '))');
		return name;
	}

	#within(node: AnyNode, context: Context): void {
		(base[node.type] as (node: AnyNode, context: Context, visit: Visit) => void)(node, context, this.visit);
	}

	#isLogged(node: AnyNode, {fields, isBare}: Context): node is MemberExpression {
		return !isBare && node.type === 'MemberExpression' && node.object.type !== 'Super' && !isChained(node) && (node.property.type !== 'PrivateIdentifier' || fields.has(node.property.name));
	}

	#assignment(node: AssignmentExpression, context: Context): boolean {
		const left = bare(node.left);
		if (left.type === 'MemberExpression') {
			return this.#isLogged(left, context) && this.#property(node, left, context);
		}

		const {scope} = context;
		const log = left.type === 'Identifier' ? scope.logOf(left.name) : undefined;
		if (log && /^(?:&&|\|\||\?\?)=$/v.test(node.operator) && !isFunction(node.right)) {
			this.around(node.right, log, context, ')');
			return true;
		}

		if (left.type === 'Identifier' && !scope.declares(left.name) && !isFunction(node.right)) {
			this.around(node.right, `${call('putGlobal')}"${left.name}", `, context, ')');
			return true;
		}

		const sets = left.type === 'Identifier' ? [] : this.writer.sets(namesIn(left as Pattern).map(({name}) => name), scope);
		return log ? this.whole(node, log, context, ')') : sets.length > 0 && this.whole(node, call('first'), context, `, ${sets.join(', ')})`);
	}

	#property(node: AssignmentExpression, left: MemberExpression, context: Context): boolean {
		const {writer} = this;
		const {object, property, computed} = left;
		const holderText = writer.code.slice(object.start, object.end);
		const isPrivate = property.type === 'PrivateIdentifier';
		// V8 names such a function in stack traces after the text that it is assigned to.
		if (isFunction(node.right) && !computed && !isPrivate && /^(?:[\w$]+(?:\.prototype)?|module\.exports)$/v.test(holderText)) {
			writer.wrap(node, `(${call('key')}${holderText}, "${nameOf(left)}"), `, () => {
				this.visit(node.right, context);
			}, ')');
			return true;
		}

		const holder = this.hold(object, context, computed);
		const inner = {...context, held: context.held + 2};
		if (isPrivate) {
			const again = writer.temporary(context, 1);
			this.around(node.right, `${call('secret')}${again} = ${holder}, "#${property.name}", `, inner, `, ${again}.#${property.name})`);
		} else if (computed) {
			this.around(node.right, `${call('putKey')}${holder}, ${this.hold(property, {...context, held: context.held + 1}, true)}, `, inner, ')');
		} else {
			const {place, old} = writer.place(nameOf(left), holder);
			this.around(node.right, `${call('put')}${place}, ${holder}, `, inner, `, ${old})`);
		}

		return true;
	}

	#update(node: AnyNode & {argument: AnyNode}, context: Context): boolean {
		const target = bare(node.argument);
		const log = target.type === 'Identifier' ? context.scope.logOf(target.name, 'update') : undefined;
		if (target.type === 'Identifier' && !context.scope.declares(target.name)) {
			return this.whole(node, `(${call('putGlobal')}"${target.name}"), `, context, ')');
		}

		return log ? this.whole(node, log, context, `, ${(target as {name: string}).name})`) : this.target(target, context);
	}

	#literal(node: AnyNode, context: Context): boolean {
		return node.start !== this.#callee && this.whole(node, call('made'), context, ')');
	}

	#suspension(node: AnyNode & {argument?: AnyNode}, context: Context): boolean {
		const {scope: {frame, shadow}, site} = context;
		const suspend = `${call('suspend')}${frame.shadow.name}, ${site}`;
		this.writer.wrap(node, `${call('resume')}${site}, ${shadow.name}, ${node.type === 'YieldExpression' ? frame.shadow.name : 0}, `, () => {
			if (node.argument) {
				this.around(node.argument, `${suspend}, `, context, ')');
			} else {
				this.writer.additions.add(node.end, 'closer', ` ${suspend})`);
			}
		}, ')');
		return true;
	}
}
