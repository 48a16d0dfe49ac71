import {Emitter} from '../support/emitter.js';
import type {Action} from './actions.js';
import {reduce} from './reducer/index.js';
import type {State} from './state.js';

export class Store {
	/** Gives the state from before each action. */
	readonly changed = new Emitter<State>();

	constructor(public state: State) {}

	readonly dispatch = (action: Action): void => {
		const before = this.state;
		this.state = reduce(before, action);
		this.changed.emit(before);
	};
}
