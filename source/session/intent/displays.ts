import {readExpression} from '../../sources/strip-types.js';
import {UserError} from '../../support/errors.js';
import type {Display} from '../model.js';

/** The expressions that are shown at every stop: the Watches pane. */
export class Displays {
	#list: Display[] = [];
	#lastId = 0;

	constructor(private readonly changed: (displays: Display[]) => void) {}

	list(): Display[] {
		return this.#list;
	}

	/** An expression is listed once, however often it is added. */
	add(input: string): Display {
		const expression = readExpression(input);
		const id = this.#list.find(display => display.expression === expression)?.id ?? ++this.#lastId;
		const display = {id, expression, enabled: true};
		const others = this.#list.filter(other => other.id !== id);
		this.#set([...others, display].toSorted((a, b) => a.id - b.id));
		return display;
	}

	remove(ids: number[]): void {
		this.#refuseUnknown(ids);
		this.#set(this.#list.filter(({id}) => !ids.includes(id)));
	}

	enable(ids: number[], enabled: boolean): void {
		this.#refuseUnknown(ids);
		this.#set(this.#list.map(display => ids.includes(display.id) ? {...display, enabled} : display));
	}

	#refuseUnknown(ids: number[]): void {
		const unknown = ids.find(id => !this.#list.some(display => display.id === id));
		if (unknown !== undefined) {
			throw new UserError(`No display ${unknown}. "display" lists them.`);
		}
	}

	#set(list: Display[]): void {
		this.#list = list;
		this.changed(list);
	}
}
