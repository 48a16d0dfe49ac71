// Instruments the expressions that write, make an object or suspend. Each part is still evaluated once, in its order.
import type {
	AnyNode, ArrayExpression, AssignmentExpression, AwaitExpression, CallExpression, MemberExpression, NewExpression,
	ObjectExpression, UnaryExpression, UpdateExpression, YieldExpression,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {Calls} from './calls.js';
import {
	isChained, isFunction, isSimple, nameOf, namesOf, unbracketed,
} from './nodes.js';
import {call} from './scopes.js';
import type {Wrapper} from './wrapper.js';
import {withTemporaries, type Context} from './writer.js';

/** Gives whether it has dealt with the node. If not, the node's children are visited. */
type Handler = (node: never, context: Context) => boolean;

/** V8 names a function in stack traces after the text that it is assigned to, if the object is one of these. */
const namingObject = /^(?:[\w$]+(?:\.prototype)?|module\.exports)$/v;

/** Whether a write to the node is one to a property, and can be logged. */
function isLoggedProperty(node: AnyNode, {fields, isBare}: Context): node is MemberExpression {
	if (isBare || node.type !== 'MemberExpression' || node.object.type === 'Super' || isChained(node)) {
		return false;
	}

	return node.property.type !== 'PrivateIdentifier' || fields.has(node.property.name);
}

export class Expressions {
	/** Where the callee of a `new` starts. A call there would take the `new` for its own. */
	#newCalleeStart = -1;

	constructor(private readonly wrapper: Wrapper) {}

	get visitors(): RecursiveVisitors<Context> {
		const calls = new Calls(this.wrapper);
		const handlers: Record<string, Handler> = {
			AssignmentExpression: (node: AssignmentExpression, context) => this.#assignment(node, context),
			UpdateExpression: (node: UpdateExpression, context) => this.#update(node, context),
			UnaryExpression: ({operator, argument}: UnaryExpression, context) =>
				operator === 'delete' && this.target(unbracketed(argument), context),
			CallExpression: (node: CallExpression, context) => calls.instrument(node, context),
			ObjectExpression: (node: ObjectExpression, context) =>
				node.properties.length > 0 && this.#literal(node, context),
			ArrayExpression: (node: ArrayExpression, context) =>
				node.elements.length > 0 && this.#literal(node, context),
			AwaitExpression: (node: AwaitExpression, context) => this.#suspension(node, context),
			YieldExpression: (node: YieldExpression, context) => !node.delegate && this.#suspension(node, context),
			NewExpression: (node: NewExpression) => {
				this.#newCalleeStart = node.callee.start;
				return false;
			},
		};
		const visitorOf = (handle: Handler) => (node: AnyNode, context: Context): void => {
			if (context.isBare || !handle(node as never, context)) {
				this.wrapper.visitChildren(node, context);
			}
		};

		return Object.fromEntries(Object.entries(handlers).map(([type, handle]) => [type, visitorOf(handle)]));
	}

	/** Logs a property that is about to be written, by other means than an assignment. Gives whether it is one. */
	target(node: AnyNode, context: Context): boolean {
		if (!isLoggedProperty(node, context)) {
			return false;
		}

		const {wrapper, wrapper: {writer}} = this;
		const {object, property, computed} = node;
		if (computed) {
			const objectAgain = wrapper.keepInTemporary(object, context);
			wrapper.around(property, `${call('key')}${objectAgain}, (`, withTemporaries(context, 1), '))');
		} else if (property.type === 'PrivateIdentifier') {
			const temporary = writer.temporary(context);
			const closer = `, "#${property.name}", ${temporary}, ${temporary}.#${property.name})`;
			wrapper.around(object, `${call('secret')}${temporary} = `, context, closer);
		} else {
			const {place, old} = writer.place(nameOf(node), isSimple(object) ? writer.textOf(object) : undefined);
			wrapper.around(object, `${call('before')}${place}, `, context, `, ${old})`);
		}

		return true;
	}

	#assignment(node: AssignmentExpression, context: Context): boolean {
		const left = unbracketed(node.left);
		if (left.type === 'Identifier') {
			return this.#variableAssignment(node, left.name, context);
		}

		if (left.type === 'MemberExpression') {
			return isLoggedProperty(left, context) && this.#propertyAssignment(node, left, context);
		}

		const sets = this.wrapper.writer.sets(namesOf(left), context.scope);
		if (sets.length > 0) {
			this.wrapper.whole(node, call('first'), context, `, ${sets.join(', ')})`);
		}

		return sets.length > 0;
	}

	#variableAssignment(node: AssignmentExpression, name: string, context: Context): boolean {
		const {wrapper} = this;
		const log = context.scope.logOf(name);
		const canWrapValue = !isFunction(node.right);
		if (log && canWrapValue && /^(?:&&|\|\||\?\?)=$/v.test(node.operator)) {
			// Such an assignment writes only if its right side runs.
			wrapper.around(node.right, log, context, ')');
		} else if (log) {
			wrapper.whole(node, log, context, ')');
		} else if (canWrapValue && !context.scope.declares(name)) {
			wrapper.around(node.right, `${call('putGlobal')}"${name}", `, context, ')');
		} else {
			return false;
		}

		return true;
	}

	#propertyAssignment(node: AssignmentExpression, left: MemberExpression, context: Context): true {
		const {wrapper, wrapper: {writer}} = this;
		const {object, property, computed} = left;
		const objectText = writer.textOf(object);
		const isPrivate = property.type === 'PrivateIdentifier';
		if (isFunction(node.right) && !computed && !isPrivate && namingObject.test(objectText)) {
			writer.wrap(node, `(${call('key')}${objectText}, "${nameOf(left)}"), `, () => {
				wrapper.visit(node.right, context);
			}, ')');
			return true;
		}

		const objectAgain = wrapper.keepInTemporary(object, context, computed);
		const keyContext = withTemporaries(context, 1);
		const valueContext = withTemporaries(context, 2);
		if (isPrivate) {
			const temporary = writer.temporary(keyContext);
			const opener = `${call('secret')}${temporary} = ${objectAgain}, "#${property.name}", `;
			wrapper.around(node.right, opener, valueContext, `, ${temporary}.#${property.name})`);
		} else if (computed) {
			const keyAgain = wrapper.keepInTemporary(property, keyContext, true);
			wrapper.around(node.right, `${call('putKey')}${objectAgain}, ${keyAgain}, `, valueContext, ')');
		} else {
			const {place, old} = writer.place(nameOf(left), objectAgain);
			wrapper.around(node.right, `${call('put')}${place}, ${objectAgain}, `, valueContext, `, ${old})`);
		}

		return true;
	}

	#update(node: UpdateExpression, context: Context): boolean {
		const target = unbracketed(node.argument);
		if (target.type !== 'Identifier') {
			return this.target(target, context);
		}

		if (!context.scope.declares(target.name)) {
			this.wrapper.whole(node, `(${call('putGlobal')}"${target.name}"), `, context, ')');
			return true;
		}

		const log = context.scope.logOf(target.name, 'update');
		if (log) {
			this.wrapper.whole(node, log, context, `, ${target.name})`);
		}

		return log !== undefined;
	}

	#literal(node: AnyNode, context: Context): boolean {
		if (node.start === this.#newCalleeStart) {
			return false;
		}

		this.wrapper.whole(node, call('made'), context, ')');
		return true;
	}

	#suspension(node: AwaitExpression | YieldExpression, context: Context): true {
		const {wrapper, wrapper: {writer}} = this;
		const {scope: {frame, shadow}, site} = context;
		const suspend = `${call('suspend')}${frame.shadow.name}, ${site}`;
		const generatorRecord = node.type === 'YieldExpression' ? frame.shadow.name : 0;
		writer.wrap(node, `${call('resume')}${site}, ${shadow.name}, ${generatorRecord}, `, () => {
			if (node.argument) {
				wrapper.around(node.argument, `${suspend}, `, context, ')');
			} else {
				writer.additions.add(node.end, 'closer', ` ${suspend})`);
			}
		}, ')');
		return true;
	}
}
