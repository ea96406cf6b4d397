package org.nearmirror.filter;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Completes an asynchronous transfer once, however it ends. A container may report one broken
 * connection twice, and would show an error page for one that nobody completes.
 */
abstract class Ending implements AsyncListener {
  private final AsyncContext async;
  private final AtomicBoolean isComplete = new AtomicBoolean();

  Ending(AsyncContext async) {
    this.async = async;
  }

  final void complete() {
    if (!isComplete.getAndSet(true)) {
      release(); // Jetty reports no completion on a broken connection
      async.complete();
    }
  }

  /** Lets go of what the transfer holds. It may be called twice. */
  void release() {}

  /** For a read or a write that has failed. */
  public void onError(Throwable cause) {
    complete();
  }

  @Override
  public void onError(AsyncEvent event) {
    complete();
  }

  @Override
  public void onTimeout(AsyncEvent event) throws IOException {
    complete();
  }

  @Override
  public void onComplete(AsyncEvent event) {
    isComplete.set(true); // the context may now serve another request
    release();
  }

  @Override
  public void onStartAsync(AsyncEvent event) {}
}
