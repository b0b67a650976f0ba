// The browser's own timer judges whether the page is live: an open socket proves nothing.
(() => {
  const staleAfter = 7000;
  const reloadAfter = 15000;
  const banner = document.getElementById("stale");
  let pulse, pulsedAt = performance.now(), isDisconnected = false, isAsking = false;

  const span = ms => ms < 90e3 ? `${Math.round(ms / 1e3)} s` : ms < 90 * 60e3 ? `${Math.round(ms / 60e3)} min` : `${(ms / 3600e3).toFixed(1)} h`;

  async function comeBack() {
    if (isAsking) return;
    isAsking = true;
    try {
      if ((await fetch("healthz", { cache: "no-store", signal: AbortSignal.timeout(3000) })).ok) {
        // A short break resumes where it was; a restarted server needs a new page.
        if (!(isDisconnected && await Blazor.reconnect().catch(() => false))) location.reload();
      }
    } catch {
      // Still away: the next tick tries again.
    }
    setTimeout(() => isAsking = false, 1000);
  }

  function tick() {
    const latest = document.querySelector("[data-pulse]")?.dataset.pulse;
    if (latest !== pulse) [pulse, pulsedAt] = [latest, performance.now()];
    const silence = performance.now() - pulsedAt;
    const isStale = isDisconnected || silence > staleAfter;

    document.body.classList.toggle("stale", isStale);
    banner.hidden = !isStale;
    if (isStale) banner.textContent = `This page is not live. Nothing has come from the twin for ${span(silence)}. It will come back by itself.`;

    const age = document.getElementById("data-age");
    if (age?.dataset.ms && age.lastChild) age.lastChild.nodeValue = `${span(Math.max(0, Number(age.dataset.ms)) + silence)} ago`;
    if (isDisconnected || silence > reloadAfter) comeBack();
  }

  setInterval(tick, 500);
  Blazor.start({
    circuit: {
      reconnectionHandler: { onConnectionDown: () => isDisconnected = true, onConnectionUp: () => isDisconnected = false },
    },
  });
})();
