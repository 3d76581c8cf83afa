// Moves the focus as "Describe my rig" opens, closes, or is refused.
(() => {
  let wasOpen = false;
  let submitted = false;
  document.addEventListener("click", ({ target }) => (submitted = Boolean(target.closest("#describe-use"))));

  // A proposal that lands in the box just tabbed to is selected, so that typing replaces it.
  let untouched = null;
  document.addEventListener("focusin", ({ target }) => (untouched = target.matches("#description input") && !target.value ? target : null));
  document.addEventListener("beforeinput", () => (untouched = null));

  function follow() {
    if (untouched?.value && untouched === document.activeElement) untouched.select();
    const title = document.getElementById("describe-title");
    const fault = submitted && document.querySelector("#description .is-invalid");
    if (Boolean(title) !== wasOpen) {
      (title ?? document.getElementById("describe"))?.focus({ preventScroll: true });
      scrollTo({ top: 0, behavior: "instant" });
    } else if (fault && window.troughlab.isIdle()) {
      fault.focus();
      submitted = false;
    }
    wasOpen = Boolean(title);
  }

  new MutationObserver(follow).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-waiting", "value"] });
})();
