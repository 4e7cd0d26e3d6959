// The .html chart: one finished solve.

const view = new View();
document.body.append(view.root);
view.update(pageData);
