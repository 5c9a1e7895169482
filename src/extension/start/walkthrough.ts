/** What the walkthrough in package.json needs: a spec with a mistake, and news of what the user has done. */
import { commands, type Uri } from 'vscode';
import type { Result } from '../../../solver/run/result.js';
import { showSpec, untitledSpec } from './places.js';

export const mistakeCommand = 'multiscale.showMistake';

const unstableSpec = `// The step is too long for this mesh. Point at it to read why,
// choose Quick Fix, and run the spec.
domain box(0..1, 0..1)
mesh grid(96)

unknown u
equation dtt(u) - laplace(u) = 0
boundary all: u = 0
initial u = exp(-200*((x - 0.4)^2 + (y - 0.5)^2))

method fem(mass = lumped)
time leapfrog(end = 0.6, step = 0.02)
`;

/** Sets the context keys that complete the steps. */
export class Walkthrough {
  private mistake?: Uri;

  async showMistake(): Promise<Uri> {
    const document = await untitledSpec(unstableSpec);
    await showSpec(document);
    return (this.mistake = document.uri);
  }

  noteStart(spec: Uri | undefined): Uri | undefined {
    if (spec) reach('hasStarted');
    return spec;
  }

  noteResult({ status, verdicts, findings }: Result, spec?: Uri): void {
    if (status !== 'solved') return;
    if (spec) reach('hasSolved');
    if (verdicts.length > 0) reach('hasJudged');
    const isStable = findings.every(({ code, severity }) => code !== 'cfl' || severity !== 'warning');
    if (isStable && spec && spec.toString() === this.mistake?.toString()) reach('hasMended');
  }
}

function reach(milestone: string): void {
  void commands.executeCommand('setContext', `multiscale.${milestone}`, true);
}
