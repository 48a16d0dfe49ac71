import type {Handle} from '../engine/helper.js';
import {describeFunction} from '../engine/live-functions.js';
import type {NamedText, Variable} from '../model.js';
import type {ThreadAccess} from './thread-access.js';
import type {Evaluation, Value} from './value.js';

/** A value in a living thread. The helper there reads it. */
export class LiveValue implements Value {
	/** Its index among the helper's pinned values, once it is one. */
	pinnedAt: number | undefined;

	constructor(readonly access: ThreadAccess, readonly handle: Handle) {}

	readonly print: Value['print'] = async options => this.access.helper.call('print', options, this.handle);
	readonly line: Value['line'] = async () => this.access.helper.call('returnText', false, this.handle);
	readonly whole: Value['whole'] = async () => this.access.helper.call('whole', this.handle);
	readonly items: Value['items'] = async () => this.access.helper.call('items', this.handle);
	readonly members: Value['members'] = async () => this.access.helper.call('memberNames', this.handle);
	readonly comparePair: Value['comparePair'] = async () => this.access.helper.call('compare', this.handle);
	readonly asFunction: Value['asFunction'] = async () => describeFunction(this.handle, this.access);

	async summarize(request: Parameters<Value['summarize']>[0]): Promise<Variable> {
		return this.access.helper.call('summarize', request, this.handle);
	}

	async namesStarting(prefix: string): Promise<string[]> {
		return this.access.helper.call('namesStarting', prefix, this.handle);
	}

	async constants(): Promise<NamedText[]> {
		const pairs = await this.access.helper.call('constants', this.handle);
		return pairs.map(([name, text]) => ({name, text}));
	}

	async copy(): Promise<unknown> {
		const {value, bigint} = await this.access.helper.call('copy', this.handle);
		return bigint === undefined ? value : BigInt(bigint);
	}

	async pin(): Promise<void> {
		this.pinnedAt ??= await this.access.helper.call('pin', this.handle);
	}

	/** This, as what the latest input gave. */
	asEvaluation({isAssignment}: {isAssignment: boolean}): Evaluation {
		return {value: this, isAssignment, duration: async () => this.access.helper.call('lastDuration')};
	}
}
