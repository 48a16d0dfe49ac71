// Instruments classes, and the initialisers of their fields.
import type {AnyNode, Class, PropertyDefinition} from 'acorn';
import {kind} from '../agent/protocol-sites.js';
import {Entries} from './entries.js';
import {isFunction, keyNameOf} from './nodes.js';
import {call, stringCode} from './probe-text.js';
import type {Routines} from './routines.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Writer} from './writer.js';

/** The private names that are plain fields inside a class. Its own hide those of the classes around it. */
function fieldsOf({body: {body: members}}: Class, outerFields: ReadonlySet<string>): Set<string> {
	const fields = new Set(outerFields);
	for (const member of members) {
		if (!('key' in member) || member.key.type !== 'PrivateIdentifier') {
			continue;
		}

		if (member.type === 'PropertyDefinition') {
			fields.add(member.key.name);
		} else {
			fields.delete(member.key.name);
		}
	}

	return fields;
}

export class Classes {
	private readonly writer: Writer;
	private readonly entries: Entries;

	constructor(private readonly wrapper: Wrapper, private readonly routines: Routines) {
		this.writer = wrapper.writer;
		this.entries = new Entries(this.writer);
	}

	instrument(node: Class, outer: Context): void {
		const {writer, wrapper, routines} = this;
		const {superClass, body, id} = node;
		const context = {...outer, fields: fieldsOf(node, outer.fields)};
		const name = id?.name ?? writer.survey.functionNames.get(node as AnyNode);
		const constructorTraits = {name, lacksReceiver: Boolean(superClass)};
		const isOwn = writer.isOwn(node as AnyNode);
		if (superClass) {
			wrapper.visit(superClass, outer);
		}

		// The recorder knows the user's classes by the marks in their text.
		if (isOwn) {
			writer.probe(body.start + 1, '');
		}

		for (const member of body.body) {
			if ('computed' in member && member.computed) {
				wrapper.visit(member.key, context);
			}

			if (member.type === 'MethodDefinition') {
				routines.function(member.value, context, member.kind === 'constructor' ? constructorTraits : {});
			} else if (isOwn && member.type === 'StaticBlock') {
				routines.staticBlock(member, context);
			} else if (isOwn && member.type === 'PropertyDefinition') {
				this.#field(member, context);
			}
		}
	}

	/** A field's initialiser is a call of one moment. It can declare no variable, so its token is an argument. */
	#field(node: PropertyDefinition, outer: Context): void {
		const {value} = node;
		const name = keyNameOf(node);
		const context = {...this.entries.open('function', node, node, outer), isBare: true};
		const {scope} = context;
		scope.frame.isField = true;
		scope.frame.facts.captured.delete('this');
		scope.declare('this', 'this', {isFixed: true});
		if (name !== undefined) {
			this.#namedField(node, name, context);
		} else if (value) {
			this.wrapper.visit(value, context);
		}
	}

	#namedField(node: PropertyDefinition, name: string, context: Context): void {
		const {writer, wrapper} = this;
		const {value, key} = node;
		const opener = this.#fieldOpener(node, name, context);
		const close = (end: number, text: string): void => {
			// What is added must not join up with a member on the next line.
			writer.additions.add(end, 'closer', node.end === end ? `${text};` : text);
		};

		if (!value) {
			close(node.computed ? writer.code.indexOf(']', key.end) + 1 : key.end, ` = ${opener})`);
			return;
		}

		// The comma gives V8 a place to stop at the value, as it has without the probe.
		writer.probe(value.start, `${opener}, (0, `);
		if (isFunction(value)) {
			// A function takes its name from a property just as it does from a field.
			wrapper.around(value, `{[${stringCode(name)}]: `, context, `}[${stringCode(name)}]`);
		} else {
			wrapper.visit(value, context);
		}

		close(value.end, '))');
	}

	/** Numbers a field's sites, and gives the start of its probe, up to the comma before the value. */
	#fieldOpener(node: PropertyDefinition, name: string, {scope}: Context): string {
		const {writer} = this;
		const entry = writer.infoOf(scope.frame.entry);
		entry.name = node.static ? '<static_initializer>' : '<instance_members_initializer>';
		entry.first = writer.momentSite(node.value?.start ?? node.start, scope);
		// The site after that of the write is the exit's.
		const write = writer.site(kind.property, node.start, {scope, isBare: false}, {name});
		writer.site(kind.exit, node.end, {scope, isBare: false});
		const token = `${call('enter0')}${scope.frame.entry}, ${scope.shadow.name}, this)`;
		return `${call('field')}${write}, ${token}, this`;
	}
}
