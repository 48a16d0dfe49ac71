import type {Session} from '../session/api.js';
import type {RunState, StopReason} from '../session/model.js';
import type {Customizations} from './customizations.js';

export type StopActionsHost = {
	/** Resolves when the front end has shown the stop. */
	caughtUp: () => Promise<void>;
	run: (input: string) => Promise<void>;
};

type Action = () => Promise<void>;

/**
Does what happens by itself when the program stops or ends: hooks, a breakpoint's `pre:` and `do:` commands,
`autoreload` and `autorepl`. These go before the user's next command.
*/
export class StopActions {
	#underWay: Promise<void> | undefined;
	/** The job that `autorepl` opened. */
	#job: number | undefined;

	constructor(
		private readonly session: Session,
		private readonly setup: Pick<Customizations, 'hooks' | 'settings'>,
		private readonly host: StopActionsHost,
	) {
		session.events.subscribe(event => {
			if (event.type === 'state') {
				this.#enter(event.state);
			}
		});
	}

	/** Present until the actions of the latest stop are done. */
	get underWay(): Promise<void> | undefined {
		return this.#underWay;
	}

	#enter(state: RunState): void {
		if (state.kind === 'stopped' && this.setup.settings.get('autoreload')) {
			void this.session.reload();
		}

		const actions = this.#actionsAt(state);
		this.#replaceJob(state);
		if (actions.length === 0) {
			return;
		}

		const underWay = this.#runInOrder(actions).then(() => {
			if (this.#underWay === underWay) {
				this.#underWay = undefined;
			}
		});
		this.#underWay = underWay;
	}

	async #runInOrder(actions: Action[]): Promise<void> {
		// The front end hears of the state after this class does, so it is asked a moment later.
		await Promise.resolve().then(this.host.caughtUp);
		for (const action of actions) {
			// eslint-disable-next-line no-await-in-loop -- they run in order
			await action();
		}
	}

	#actionsAt(state: RunState): Action[] {
		const isNewEnd = state.kind === 'ended' && !state.isReturn;
		if (state.kind !== 'stopped' && !isNewEnd) {
			return [];
		}

		const hooks = this.setup.hooks.map(hook => async () => hook(state));
		return state.kind === 'stopped' ? [...hooks, ...this.#commandsOf(state.stop.reason)] : hooks;
	}

	#commandsOf(reason: StopReason): Action[] {
		const commands = 'commands' in reason ? reason.commands : undefined;
		const inputs = [commands?.pre, commands?.do].filter(Boolean);
		const actions = inputs.map(input => async () => this.host.run(input!));
		if (commands?.do !== undefined) {
			actions.push(async () => this.#goOnFrom(reason));
		}

		return actions;
	}

	/** If the commands have moved the program, the step that met the breakpoint is over, and it simply continues. */
	async #goOnFrom(reason: StopReason): Promise<void> {
		const {state} = this.session;
		const isStillThere = state.kind === 'stopped' && state.stop.reason === reason;
		return isStillThere ? this.session.carryOn() : this.host.run('continue');
	}

	/** Closes the job that `autorepl` opened at the last stop, and opens one for this stop. */
	#replaceJob(state: RunState): void {
		const {jobs} = this.session.console;
		if (jobs.list().some(({id}) => id === this.#job)) {
			jobs.close(this.#job!);
		}

		const opensJob = state.kind === 'stopped' && this.setup.settings.get('autorepl') && jobs.current.id === 0;
		this.#job = opensJob ? jobs.open(undefined).id : undefined;
	}
}
