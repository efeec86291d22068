/** Every error of this package. Branch on `code`, which is stable; the wording is not. */
export class PropagationError<Code extends string = string> extends Error {
  override readonly name: string = 'PropagationError';

  constructor(
    readonly code: Code,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
