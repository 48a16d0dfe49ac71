// Writes the *entry* of a routine: its scope, and the statements that begin each call of it.
import type {AnyNode} from 'acorn';
import {
	firstSlot, kind, mostEntryArguments, type BindingInfo, type ScopeInfo,
} from '../agent/protocol-sites.js';
import {
	asStatements, call, ownRecordName, recordCode, tokenName,
} from './probe-text.js';
import {Frame, type Scope} from './scopes.js';
import {startsInLoop} from './statement-kinds.js';
import type {Context, Writer} from './writer.js';

/** The code for the record around a routine, and for its `this`. */
export type Surroundings = {parent: string; receiver: string};

/** Whether the entry's own event has the first value of a variable. */
const isInEntry = ({isParameter, slot}: BindingInfo): boolean =>
	isParameter === true && slot < firstSlot + mostEntryArguments;

export class Entries {
	constructor(private readonly writer: Writer) {}

	/** Makes the scope of a routine, and the site of its entry. */
	open(
		scopeKind: ScopeInfo['kind'],
		routine: AnyNode,
		extent: AnyNode,
		outer: Pick<Context, 'fields'> & {scope?: Scope},
	): Context {
		const {writer} = this;
		const facts = writer.survey.factsOf(routine);
		const scope = writer.scope(scopeKind, extent, outer.scope, new Frame(writer.nextSite, facts));
		const context = {
			scope, fields: outer.fields, temporariesInUse: 0, inLoop: false, isBare: false,
		};
		const at = scopeKind === 'top' ? 0 : routine.start;
		writer.site(kind.entry, at, context, {line: writer.lineOf(at), count: 0});
		scope.info.isResumable = facts.canSuspend || undefined;
		scope.info.reads = [...facts.mentions].filter(name => !facts.declared.has(name));
		const hasRoutine = writer.hasRoutine(routine) && routine.type !== 'PropertyDefinition';
		if (scopeKind === 'top' || hasRoutine) {
			scope.addShadow();
		}

		if (scopeKind === 'top') {
			scope.addRecordSlot();
		}

		return context;
	}

	/** The slot for the record comes after those of the parameters, which an entry logs in a row. */
	giveRecord(routine: AnyNode, scope: Scope): void {
		if (this.writer.hasRoutine(routine)) {
			scope.addRecordSlot();
		}
	}

	/**
	Gives a function for the statements that begin a call. Call it once the body has been visited. `functions` are the
	names of those that the body declares.
	*/
	prologue(body: AnyNode[], functions: string[], surroundings: Surroundings, context: Context): () => string {
		const {writer} = this;
		const {scope} = context;
		const {frame, info, shadow} = scope;
		const entry = writer.infoOf(frame.entry);
		const details = {isPrologue: true};
		// A record has the first values of its variables in it. Other variables need events.
		const unshared = frame.facts.canSuspend ? [] : info.bindings.filter(({isShared}) => !isShared);
		const initialized = unshared.filter(({name, isParameter}) => isParameter === true || functions.includes(name));
		const inEntry = initialized.filter(binding => isInEntry(binding)).map(({name}) => name);
		const others = initialized.filter(binding => !isInEntry(binding)).map(({name}) => name);
		const sets = writer.sets(others, entry.at, context, details);
		const keepRecord = info.record && writer.slotWrite(info.record, entry.at, context, details);
		// With no event between them, the entry can stand for the first moment too.
		const isFirstMoment = !frame.facts.canSuspend && !keepRecord && sets.length === 0 && !startsInLoop(body);
		entry.count = inEntry.length;
		return () => {
			entry.first = isFirstMoment ? frame.firstMoment : undefined;
			const record = recordCode(surroundings.parent, tokenName, shadow.slots);
			const declaration = keepRecord ? [`const ${shadow.name} = ${keepRecord}${record})`] : [];
			return this.entering(scope, surroundings, inEntry) + asStatements([...declaration, ...sets]);
		};
	}

	/** The statements that declare a call's temporaries, and log its entry with some of its `parameters`. */
	entering({frame}: Scope, {parent, receiver}: Surroundings, parameters: string[]): string {
		const temporaries = frame.temporaries.size > 0 ? `var ${[...frame.temporaries].join(', ')};` : '';
		const given = [frame.entry, parent, receiver, ...parameters].join(', ');
		const enter = call(`enter${parameters.length}`);
		const own = frame.facts.canSuspend ? `, ${ownRecordName} = ${recordCode(parent, tokenName, frame.slots)}` : '';
		return `${temporaries}const ${tokenName} = ${enter}${given})${own};`;
	}
}
