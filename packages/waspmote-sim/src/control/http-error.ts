import { SimulationError } from '../errors';
import { formatPath, ScenarioError, type KeyPath } from '../scenario/mistake';

/** A request that is refused. `path` leads to the field at fault, if one is. */
export class HttpError extends SimulationError {
  constructor(
    readonly status: number,
    code: string,
    problem: string,
    readonly path: KeyPath = [],
  ) {
    super(code, [formatPath(path), problem].filter(Boolean).join(': '));
  }

  toJSON(): { error: { code: string; message: string; field: string | null } } {
    return { error: { code: this.code, message: this.message, field: formatPath(this.path) || null } };
  }
}

export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof ScenarioError) {
    return new HttpError(400, error.code === 'UNKNOWN_NODE' ? error.code : 'INVALID_FIELD', error.problem, error.path);
  }
  if (error instanceof SimulationError) {
    return new HttpError(error.code === 'SIMULATION_CLOSED' ? 503 : 500, error.code as string, error.message);
  }
  return new HttpError(500, 'INTERNAL_ERROR', `This is a fault in waspmote-sim. Please report it: ${String(error)}`);
}
