import type {Protocol} from 'devtools-protocol';
import {loggedAs} from '../../../support/log.js';
import {askedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation} from '../activation.js';
import {Handle} from '../helper.js';

/** Its `this` is the boxed global object. A `$error` of the program's own is left alone. */
const defineError = `function (value) {
	"$error" in this[0]
		|| Object.defineProperty(this[0], "$error", {get: function tdbgError() { return value; }, configurable: true});
}`;

const deleteError = 'Object.getOwnPropertyDescriptor(globalThis, "$error")?.get?.name === "tdbgError" '
	+ '&& delete globalThis.$error';

/** A frame on the stack leads to the global object of its own context, which may be a sandbox's. */
const firstOnStack = (activations: Activation[]): Activation | undefined =>
	activations.find(({callFrames}) => callFrames.length > 0);

/** The global `$error`, which exists at a stop for an error, and while the condition of a catch is tested. */
export class ErrorVariable {
	#isDefined = false;

	constructor(private readonly access: Pick<ThreadAccess, 'client' | 'evaluator'>) {}

	async define(error: Protocol.Runtime.RemoteObject | undefined, activations: Activation[]): Promise<void> {
		if (!error) {
			return;
		}

		const {client, evaluator} = this.access;
		const {remote} = await evaluator.run('globalThis', firstOnStack(activations), askedLimits);
		this.#isDefined = true;
		await client.send('Runtime.callFunctionOn', {
			objectId: remote.objectId,
			functionDeclaration: defineError,
			arguments: [new Handle(error).argument],
		}).catch(loggedAs('defining $error'));
	}

	async delete(activations: Activation[]): Promise<void> {
		if (this.#isDefined) {
			this.#isDefined = false;
			await this.access.evaluator.run(deleteError, firstOnStack(activations), askedLimits);
		}
	}
}
