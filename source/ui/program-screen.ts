// The program's own terminal, as `o` shows it.
import {createRequire} from 'node:module';
import type * as Xterm from '@xterm/headless';
import type {Session} from '../session/api.js';
import type {Piece} from '../store/output.js';
import type {Store} from '../store/store.js';
import {UserError} from '../support/errors.js';
import {programSize, type Size, type Target} from '../target/target.js';
import type {Key} from '../terminal/decoder.js';

/** Until it is first shown, output is only kept. This much is enough to fill any screen. */
const keptBytes = 512_000;
const inputCheck = 300;

function colourOf(base: number, isRgb: boolean, isPalette: boolean, colour: number): string {
	const channels = [65_536, 256, 1].map(unit => Math.floor(colour / unit) % 256);
	const fromPalette = colour < 8 ? String(base - 8 + colour) : `${base};5;${colour}`;
	return isRgb ? `${base};2;${channels.join(';')}` : (isPalette ? fromPalette : '');
}

function styleOf(cell: Xterm.IBufferCell, isCursor: boolean): string {
	return [
		cell.isBold() && '1',
		cell.isDim() && '2',
		cell.isItalic() && '3',
		cell.isUnderline() && '4',
		Boolean(cell.isInverse()) !== isCursor && '7',
		colourOf(38, cell.isFgRGB(), cell.isFgPalette(), cell.getFgColor()),
		colourOf(48, cell.isBgRGB(), cell.isBgPalette(), cell.getBgColor()),
	].filter(Boolean).join(';');
}

function rowsOf({buffer: {active}, rows, cols}: Xterm.Terminal): Piece[][] {
	return Array.from({length: rows}, (_, row) => {
		const pieces: Piece[] = [];
		const line = active.getLine(active.baseY + row);
		for (let column = 0; column < cols; column++) {
			const cell = line?.getCell(column);
			if (cell && cell.getWidth() > 0) {
				const piece = {text: cell.getChars() || ' ', sgr: styleOf(cell, row === active.cursorY && column === active.cursorX)};
				pieces.push(pieces.at(-1)?.sgr === piece.sgr ? {...piece, text: pieces.pop()!.text + piece.text} : piece);
			}
		}

		return pieces;
	});
}

export class ProgramScreen {
	#emulator: Xterm.Terminal | undefined;
	readonly #backlog: Uint8Array[] = [];
	#backlogBytes = 0;
	#isWriting = false;
	#isCheckDue = false;

	constructor(private readonly session: Session, private readonly store: Store) {
		session.events.subscribe(event => {
			if (event.type === 'output') {
				this.#take(event.data);
			} else if (event.type === 'state') {
				this.#checkSoon();
			}
		});
		this.#checkSoon();
	}

	get #terminal(): Target['terminal'] {
		return this.session.terminal;
	}

	open(): void {
		if (!this.#terminal) {
			throw new UserError(this.session.state.kind === 'ready' ? 'The program has not started.' : 'The program has no terminal from tdbg, so it has no screen to show.');
		}

		if (!this.#emulator) {
			const {Terminal} = createRequire(import.meta.url)('@xterm/headless') as typeof Xterm;
			const {columns: cols, rows} = programSize(this.store.state.size);
			this.#emulator = new Terminal({
				cols, rows, scrollback: 0, allowProposedApi: true,
			});
			// Answers to old questions would reach the program as keys.
			this.#feed(() => {
				this.#emulator!.onData(answer => this.#terminal?.write(answer));
			});
		}

		this.store.dispatch({type: 'overlay', overlay: {kind: 'program', rows: rowsOf(this.#emulator)}});
	}

	resize(size: Size): void {
		const {columns, rows} = programSize(size);
		this.#terminal?.resize({columns, rows});
		this.#emulator?.resize(columns, rows);
	}

	/** The user's terminal is in tdbg's modes, and the program may have asked for others. */
	type({name, raw, text}: Key): void {
		const modes = this.#emulator?.modes;
		const keys = name === 'paste' && !modes?.bracketedPasteMode ? text!.replaceAll('\n', '\r') : raw;
		this.#terminal?.write(modes?.applicationCursorKeysMode && /^.\[[A-DFH]$/v.test(keys) ? keys.replace('[', 'O') : keys);
	}

	/** Nothing tells when a program begins to wait for input, so it is asked for as long as it runs. */
	#checkSoon(): void {
		if (this.#isCheckDue) {
			return;
		}

		this.#isCheckDue = true;
		setTimeout(() => {
			const isRunning = this.session.state.kind === 'running';
			const isWaiting = isRunning && (this.#terminal?.isWaitingForInput() ?? false);
			this.#isCheckDue = false;
			if (isWaiting !== this.store.state.waitsForInput) {
				this.store.dispatch({type: 'input wait', isWaiting});
			}

			if (isRunning) {
				this.#checkSoon();
			}
		}, inputCheck).unref();
	}

	#take(data: Uint8Array): void {
		this.#backlog.push(data);
		this.#backlogBytes += data.length;
		while (this.#backlogBytes - this.#backlog[0]!.length > keptBytes) {
			this.#backlogBytes -= this.#backlog.shift()!.length;
		}

		this.#feed();
	}

	#feed(then?: () => void): void {
		const emulator = this.#emulator;
		if (!emulator || this.#isWriting) {
			return;
		}

		this.#isWriting = true;
		for (const data of this.#backlog.splice(0)) {
			emulator.write(data);
		}

		this.#backlogBytes = 0;
		emulator.write('', () => {
			this.#isWriting = false;
			then?.();
			if (this.store.state.overlay?.kind === 'program') {
				this.store.dispatch({type: 'overlay', overlay: {kind: 'program', rows: rowsOf(emulator)}});
			}

			if (this.#backlog.length > 0) {
				this.#feed();
			}
		});
	}
}
