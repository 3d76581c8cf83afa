// The link under a file's name goes away with its tab, so the focus and the view move to the Data tab.
document.addEventListener("click", ({ target }) => {
  if (target.closest("#understood button")) document.getElementById("tab-data").focus();
});
