import { type Disposable, StatusBarAlignment, commands, window } from 'vscode';
import type { Status } from '../wire/messages.js';

export const cancelCommand = 'multiscale.cancel';

/** Shows a run outside the panel, which may be hidden: in the status bar, and as a stop button in the title bar. */
export class RunIndicator implements Disposable {
  private readonly item = window.createStatusBarItem('multiscale.progress', StatusBarAlignment.Left);
  private running = false;

  constructor() {
    this.item.name = 'Multiscale Progress';
    this.item.command = cancelCommand;
    this.item.tooltip = 'Cancel the run';
  }

  show(status: Status): void {
    const running = status.state === 'running';
    if (running) {
      const { progress } = status;
      this.item.text = `$(loading~spin) ${progress ? `${progress.stage} ${Math.floor(100 * progress.fraction)}%` : 'Running'}`;
    }
    if (running === this.running) return;
    this.running = running;
    if (running) this.item.show();
    else this.item.hide();
    void commands.executeCommand('setContext', 'multiscale.running', running);
  }

  dispose(): void {
    this.item.dispose();
  }
}
