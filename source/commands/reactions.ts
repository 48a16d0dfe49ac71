import type {RunState} from '../session/model.js';
import type {Session} from '../session/session.js';
import type {Setup} from './setup.js';

export type ReactionsHost = {
	caughtUp: () => Promise<void>;
	run: (input: string) => Promise<void>;
};

/** What happens by itself when the program stops or ends. It goes before the user's next command. */
export class Reactions {
	/** Present while some are under way. */
	turn: Promise<void> | undefined;
	#wasStepping = false;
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
		const tasks = [...hooks, ...this.#commandsAt(state).map(input => async () => this.host.run(input))];
		this.#followWithJob(state);
		this.#wasStepping = state.kind === 'running' && state.activity === 'stepping';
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

	#commandsAt(state: RunState): string[] {
		if (state.kind !== 'stopped') {
			return [];
		}

		const {reason} = state.stop;
		const {pre, do: then} = ('commands' in reason ? reason.commands : undefined) ?? {};
		if (this.setup.settings.get('autoreload')) {
			void this.session.reload();
		}

		// A step that meets a breakpoint ends there, and does not turn into a run.
		const goesOn = then !== undefined && !(this.#wasStepping && reason.kind === 'breakpoint');
		return [pre ?? '', then ?? '', goesOn ? 'continue' : ''].filter(Boolean);
	}

	#followWithJob(state: RunState): void {
		const {jobs} = this.session.console;
		if (jobs.list().some(({id}) => id === this.#job)) {
			jobs.close(this.#job!);
		}

		this.#job = state.kind === 'stopped' && this.setup.settings.get('autorepl') && jobs.current.id === 0 ? jobs.open(undefined).id : undefined;
	}
}
