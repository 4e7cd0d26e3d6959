// The .html chart: one finished solve.

const view = new View();
document.body.append(view.root);
view.gantt.set({ folded: pageData.folded });
view.update(pageData);
