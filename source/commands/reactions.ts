import type {Session} from '../session/api.js';
import type {RunState} from '../session/model.js';
import type {Setup} from './setup.js';

export type ReactionsHost = {
	caughtUp: () => Promise<void>;
	run: (input: string) => Promise<void>;
};

/** What happens by itself when the program stops or ends. It goes before the user's next command. */
export class Reactions {
	/** Present while some are under way. */
	turn: Promise<void> | undefined;
	/** The job that `autorepl` opened. */
	#job: number | undefined;

	constructor(private readonly session: Session, private readonly setup: Setup, private readonly host: ReactionsHost) {
		session.events.subscribe(event => {
			if (event.type === 'state') {
				this.#react(event.state);
			}
		});
	}

	#react(state: RunState): void {
		const hooks = state.kind === 'stopped' || state.kind === 'ended' ? this.setup.hooks.map(hook => async () => hook(state)) : [];
		const tasks = [...hooks, ...this.#tasksAt(state)];
		this.#followWithJob(state);
		if (tasks.length === 0) {
			return;
		}

		const turn = (async () => {
			// The front end hears of the state after this does.
			await Promise.resolve().then(this.host.caughtUp);
			for (const task of tasks) {
				// eslint-disable-next-line no-await-in-loop -- they run in order
				await task();
			}
		})().then(() => {
			this.turn = this.turn === turn ? undefined : this.turn;
		});
		this.turn = turn;
	}

	#tasksAt(state: RunState): Array<() => Promise<void>> {
		if (state.kind !== 'stopped') {
			return [];
		}

		const {reason} = state.stop;
		const {pre, do: then} = ('commands' in reason ? reason.commands : undefined) ?? {};
		if (this.setup.settings.get('autoreload')) {
			void this.session.reload();
		}

		const goOn = async (): Promise<void> => {
			const now = this.session.state;
			await (now.kind === 'stopped' && now.stop.reason === reason ? this.session.carryOn() : this.host.run('continue'));
		};

		return [...[pre, then].filter(Boolean).map(input => async () => this.host.run(input!)), ...(then === undefined ? [] : [goOn])];
	}

	#followWithJob(state: RunState): void {
		const {jobs} = this.session.console;
		if (jobs.list().some(({id}) => id === this.#job)) {
			jobs.close(this.#job!);
		}

		this.#job = state.kind === 'stopped' && this.setup.settings.get('autorepl') && jobs.current.id === 0 ? jobs.open(undefined).id : undefined;
	}
}
