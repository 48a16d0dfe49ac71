import {UserError} from '../../support/errors.js';
import type {Value} from '../values/value.js';

/** An object that is `this` for input, and whose properties are in scope. The value must have been pinned. */
export type Workspace = {label: string; value: Value};

export type Job = {
	id: number;
	/** The current one is last. With none, input runs in the frame alone. */
	workspaces: Workspace[];
	/** The stack before its last change, for `cd -`. */
	previous?: Workspace[];
};

/** The console's jobs, each with a stack of workspaces. Job 0 is the debugger's own prompt. */
export class Jobs {
	/** The current one is last. */
	#jobs: Job[] = [{id: 0, workspaces: []}];
	#lastId = 0;

	get current(): Job {
		return this.#jobs.at(-1)!;
	}

	get workspace(): Workspace | undefined {
		return this.current.workspaces.at(-1);
	}

	list(): Job[] {
		return this.#jobs.toSorted((a, b) => a.id - b.id);
	}

	open(workspace: Workspace | undefined): Job {
		this.#jobs.push({id: ++this.#lastId, workspaces: workspace ? [workspace] : []});
		return this.current;
	}

	bringForward(id: number): void {
		const job = this.#numbered(id);
		this.#jobs = [...this.#jobs.filter(other => other !== job), job];
	}

	close(id: number): void {
		const job = this.#numbered(id);
		if (id === 0) {
			throw new UserError('Job 0 is the debugger itself. "quit" leaves it.');
		}

		this.#jobs = this.#jobs.filter(other => other !== job);
	}

	setWorkspaces(workspaces: Workspace[]): void {
		Object.assign(this.current, {workspaces, previous: this.current.workspaces});
	}

	/** Their objects end with the run. */
	dropWorkspaces(): void {
		this.#jobs = this.#jobs.map(({id}) => ({id, workspaces: []}));
	}

	#numbered(id: number): Job {
		const job = this.#jobs.find(candidate => candidate.id === id);
		if (!job) {
			throw new UserError(`No job ${id}. "jobs" lists them.`);
		}

		return job;
	}
}
