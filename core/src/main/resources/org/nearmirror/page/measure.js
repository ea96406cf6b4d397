// Nearmirror: times a few mirrors, so that this network is sent to the fastest. It stores nothing.
(() => {
  "use strict";
  const endpoint = document.currentScript.src.replace(/[?#].*/, "") + "?mirrormeasure";

  const send = (url, options, patience = 4000) => {
    const deadline = new AbortController();
    setTimeout(() => deadline.abort(), patience);
    return fetch(url, {
      credentials: "omit",
      referrerPolicy: "no-referrer",
      cache: "no-store",
      signal: deadline.signal,
      ...options,
    });
  };

  const time = async (mirror) => {
    const start = performance.now();
    try {
      await send(mirror.url, { method: "HEAD", mode: "no-cors" });
      mirror.times.push(performance.now() - start);
    } catch {
      mirror.failed = true;
    }
  };

  // The browser's own record, where it keeps one, leaves out the wait for a busy page.
  const least = ({ url, times }) => {
    const entries = performance.getEntriesByName(new URL(url).href);
    const recorded = entries.filter((e) => e.initiatorType === "fetch" && e.duration > 0);
    return Math.min(...times, ...recorded.map((e) => e.duration));
  };

  const measure = async () => {
    const { token, targets } = await (await send(endpoint, {}, 30000)).json();
    const mirrors = targets
      .filter(({ url }) => location.protocol !== "https:" || /^https:/i.test(url))
      .map((target) => ({ ...target, times: [] }));
    const answering = () => mirrors.filter(({ failed }) => !failed);
    await Promise.all(mirrors.map(time)); // opens the connections
    // In turns, so that a busy moment does not spoil all the times of one mirror.
    for (let turn = 0; turn < 4; turn++) {
      for (const mirror of answering()) await time(mirror);
    }
    const results = answering().map((mirror) => ({
      id: mirror.id,
      ms: Math.max(0.1, Math.round(least(mirror) * 10) / 10),
    }));
    // A browser that guards against fingerprinting has a clock too coarse to see a round trip.
    if (results.length && !mirrors.some(({ times }) => times.includes(0))) {
      const body = JSON.stringify({ token, results });
      await send(endpoint, { method: "POST", body, keepalive: true }, 30000);
    }
  };

  const start = () => measure().catch(() => {});
  const whenIdle = () =>
    window.requestIdleCallback ? requestIdleCallback(start, { timeout: 10000 }) : setTimeout(start, 1000);

  if (navigator.connection?.saveData) return;
  if (document.readyState === "complete") whenIdle();
  else addEventListener("load", whenIdle, { once: true });
})();
