import { Observable, type Observer, type Operator, Subscriber, type Subscription } from 'rxjs';

type Report = (error: unknown) => void;

/**
 * RxJS rethrows a subscriber's exception from a timer, which ends the process. This stream reports it instead,
 * and so does every stream piped from it.
 */
class GuardedObservable<T> extends Observable<T> {
  constructor(private readonly report: Report) {
    super();
  }

  override lift<R>(operator?: Operator<T, R>): Observable<R> {
    return Object.assign(new GuardedObservable<R>(this.report), { source: this, operator });
  }

  override subscribe(
    first?: Partial<Observer<T>> | ((value: T) => void) | null,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    // An operator's subscriber, which passes exceptions down the pipe itself.
    if (first instanceof Subscriber) return super.subscribe(first);
    const observer = (first && typeof first === 'object' ? first : { next: first, error, complete }) as Partial<
      Observer<T>
    >;
    const guard =
      <Value>(call: (value: Value) => void) =>
      (value: Value): void => {
        try {
          call(value);
        } catch (thrown) {
          this.report(thrown);
        }
      };
    return super.subscribe({
      next: guard((value: T) => observer.next?.(value)),
      error: guard((cause: unknown) => (observer.error ? observer.error(cause) : this.report(cause))),
      complete: guard<void>(() => observer.complete?.()),
    });
  }
}

export function guarded<T>(source: Observable<T>, report: Report): Observable<T> {
  return Object.assign(new GuardedObservable<T>(report), { source });
}
