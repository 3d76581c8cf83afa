def show(scene, view): view.fill("panel","optics",lambda: "todo")
