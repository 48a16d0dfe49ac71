// Instruments writes to properties. Each part is still evaluated once, in its order, and no getter is run for a probe.
import type {
	AnyNode, AssignmentExpression, MemberExpression, UpdateExpression,
} from 'acorn';
import {kind} from '../agent/protocol-sites.js';
import {namingTextOf} from './name-spans.js';
import {
	assignsPlainly, isChained, isFunction, isInert, keyNameOf, pathOf,
} from './nodes.js';
import {oldFieldOf, oldValueOf} from './old-values.js';
import {
	absent, call, stringCode, tokenName, unknown,
} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import {withTemporaries, type Context, type Writer} from './writer.js';

type Change = AssignmentExpression | UpdateExpression;

const rightOf = (node: Change): AnyNode | undefined => node.type === 'AssignmentExpression' ? node.right : undefined;

/** What a postfix update adds to its own result. It is 0 for any write whose result is the new value. */
function stepOf(node: Change): number {
	if (node.type === 'AssignmentExpression' || node.prefix) {
		return 0;
	}

	return node.operator === '++' ? 1 : -1;
}

/** Whether a write to the node is one to a property, and can be logged. */
export function isLoggedProperty(node: AnyNode, {fields}: Context): node is MemberExpression {
	if (node.type !== 'MemberExpression' || isChained(node.object)) {
		return false;
	}

	return node.property.type !== 'PrivateIdentifier' || fields.has(node.property.name);
}

export class Properties {
	private readonly writer: Writer;

	constructor(private readonly wrapper: Wrapper) {
		this.writer = wrapper.writer;
	}

	/**
	Logs a property that is about to be written with a value that no probe sees, as a pattern's target is. With
	`isRemoved` it is about to be deleted.
	*/
	touch(node: MemberExpression, context: Context, isRemoved = false): void {
		const {wrapper, writer} = this;
		const {object, property, computed} = node;
		const name = keyNameOf(node);
		const head = writer.head(kind.keyed, node.start, context);
		const value = isRemoved ? absent : unknown;
		const isPrivate = property.type === 'PrivateIdentifier';
		const isAtHand = wrapper.isSimple(object, context) || !context.isBare;
		if (object.type === 'Super' || (!isAtHand && (isPrivate || computed))) {
			wrapper.visitChildren(node, context);
		} else if (isPrivate) {
			const again = context.isBare ? wrapper.textAgain(object) : writer.temporary(context);
			const opener = `${call('touchField')}${head}, ${context.isBare ? '' : `${again} = `}`;
			wrapper.around(object, opener, context, `, "${name}", ${oldFieldOf(again, name!)})`);
		} else if (computed) {
			const again = wrapper.keep(object, context, !context.isBare && !isInert(property));
			const opener = `${call('touchKey')}${head}, ${again}, `;
			wrapper.asArgument(property, opener, withTemporaries(context, 1), `, ${value})`);
		} else {
			wrapper.around(object, `${call('touch')}${head}, `, context, `, "${name}", ${value})`);
		}
	}

	assign(node: AssignmentExpression, left: MemberExpression, context: Context): void {
		if (left.object.type === 'Super') {
			this.#assignThroughSuper(node, left, context);
			return;
		}

		if (isFunction(node.right) && this.#assignFunction(node, left, context)) {
			return;
		}

		this.#keepingNames(node, left, context, () => {
			if (context.isBare) {
				this.touch(left, context);
				this.wrapper.visit(node.right, context);
			} else if (assignsPlainly(node)) {
				this.#assignValue(node, left, context);
			} else {
				this.change(node, left, context);
			}
		});
	}

	/** For a write whose value comes from the old one. It is logged afterwards, when the new value is known. */
	change(node: Change, target: MemberExpression, context: Context): void {
		const {wrapper} = this;
		const {object, computed} = target;
		const right = rightOf(node);
		const mayChange = right !== undefined && !isInert(right);
		if (context.isBare || object.type === 'Super') {
			this.touch(target, context);
			return;
		}

		const site = this.#siteOf(target, context, node.start);
		if (computed || mayChange || !wrapper.isSimple(object, context)) {
			this.#changeByTemporaries(node, target, site, context);
			return;
		}

		const again = wrapper.textAgain(object);
		const old = oldValueOf(site, node, target, [again]);
		const opener = `${call('wrote')}${site}, ${tokenName}, ${again}, ${old}, `;
		wrapper.enclose(node, context, [opener, `, ${stepOf(node)})`], () => {
			if (right) {
				wrapper.visit(right, context);
			}
		});
	}

	/** Keeps the object and the key as they are evaluated, and reads the old value just before the write. */
	#changeByTemporaries(node: Change, target: MemberExpression, site: number, context: Context): void {
		const {wrapper, writer} = this;
		const {object, property, computed} = target;
		const right = rightOf(node);
		const mayChange = right !== undefined && !isInert(right);
		const old = writer.temporary(withTemporaries(context, 2));
		// The code for the object, and for a computed key.
		const kept: string[] = [];
		const visitPart = (part: AnyNode): void => {
			if (part === object) {
				kept.push(wrapper.keep(object, context, mayChange || (computed && !isInert(property))));
			} else if (part === property) {
				kept.push(wrapper.keep(property, withTemporaries(context, 1), mayChange));
			} else {
				wrapper.visit(part, withTemporaries(context, 3));
			}
		};

		const parts = [object, computed ? property : undefined, right].filter(part => part !== undefined);
		const last = parts.pop()!;
		const opener = `${call(computed ? 'wroteKey' : 'wroteAfter')}${site}, ${tokenName}, `;
		const readOld = (): string => `), ${old} = ${oldValueOf(site, node, target, kept)})`;
		const closer = (): string => `, ${kept.join(', ')}, ${old}, ${stepOf(node)})`;
		wrapper.enclose(node, context, [opener, closer], () => {
			for (const part of parts) {
				visitPart(part);
			}

			writer.wrap(last, `${call('first')}(`, () => {
				visitPart(last);
			}, readOld);
		});
	}

	/**
	An object that is wrapped no longer lends its names to the functions that are assigned to it. So they are written
	again ahead of the assignment, in code that never runs.
	*/
	#keepingNames(node: AssignmentExpression, {object}: MemberExpression, context: Context, inside: () => void): void {
		const {wrapper, writer} = this;
		const isWrapped = context.isBare || !wrapper.isStable(object, context, true);
		const lendsNames = isWrapped && writer.survey.nameSpans.overlaps(node.right.start, node.end);
		if (lendsNames) {
			wrapper.enclose(node, context, [`(0 && ${namingTextOf(object)} || (`, '))'], inside);
		} else {
			inside();
		}
	}

	#assignValue(node: AssignmentExpression, left: MemberExpression, context: Context): void {
		const {wrapper} = this;
		const {object, property, computed} = left;
		const mayChange = !isInert(node.right);
		// The probe for any key is given the value first, and so knows which elements a new length drops.
		const isKeyed = computed || keyNameOf(left) === 'length';
		const site = isKeyed
			? this.writer.site(kind.keyed, node.start, context)
			: this.#siteOf(left, context, node.start);
		const again = wrapper.keep(object, context, mayChange || (computed && !isInert(property)));
		const valueContext = withTemporaries(context, 2);
		if (isKeyed) {
			const key = computed ? wrapper.keep(property, withTemporaries(context, 1), mayChange) : '"length"';
			const opener = `${call('putKey')}${site}, ${tokenName}, ${again}, ${key}, `;
			wrapper.around(node.right, opener, valueContext, ')');
		} else {
			const opener = `${call('put')}${site}, ${tokenName}, ${again}, `;
			wrapper.around(node.right, opener, valueContext, `, ${oldValueOf(site, node, left, [again])})`);
		}
	}

	/**
	V8 names a function in stack traces after the text that it is assigned to, so that text must stay as it is. The
	probe finds the object by itself. Gives whether it can.
	*/
	#assignFunction(node: AssignmentExpression, left: MemberExpression, context: Context): boolean {
		const {wrapper, writer} = this;
		const {root, path} = pathOf(left);
		if (path.length === 0 || !wrapper.isSimple(root, context) || node.operator !== '=') {
			return false;
		}

		const head = writer.head(kind.keyed, node.start, context);
		const names = path.map(name => stringCode(name)).join(', ');
		const opener = `(${call('touchPath')}${head}, ${wrapper.textAgain(root)}, [${names}]), `;
		wrapper.enclose(node, context, [opener, ')'], () => {
			wrapper.visit(node.right, context);
		});
		return true;
	}

	/** Such a write goes to `this`. */
	#assignThroughSuper(node: AssignmentExpression, left: MemberExpression, context: Context): void {
		const name = keyNameOf(left);
		if (name === undefined || isFunction(node.right)) {
			this.wrapper.visitChildren(left, context);
			this.wrapper.visit(node.right, context);
			return;
		}

		const touch = `${call('touch')}${this.writer.head(kind.keyed, node.start, context)}, this`;
		this.wrapper.around(node.right, call('first'), context, `, ${touch}, ${stringCode(name)}, ${unknown}))`);
	}

	#siteOf(target: MemberExpression, context: Context, at: number): number {
		return target.computed
			? this.writer.site(kind.keyed, at, context)
			: this.writer.site(kind.property, at, context, {name: keyNameOf(target)});
	}
}
