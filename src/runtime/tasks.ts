import type { Task } from '../../solver/methods/context.js';
import { methodTasks } from '../../solver/methods/index.js';
import { schemeTasks } from '../../solver/time/index.js';

export function taskNamed(name: string): Task {
  return [...methodTasks, ...schemeTasks].find((task) => task.name === name) as Task;
}
