import { EMOJI_ALONE, HANDLES, LINKS, type Suite } from './suite.ts';

export const spanish: Suite = {
  groups: {
    plain: {
      positive: `La nueva versión es fantástica | Me lo resolvieron en cinco minutos, excelente atención
        Me encantan estos auriculares | Qué mañana tan bonita para pasear | Muy orgullosa de mi hermana
        Este disco es geniaaaal | #FelizDomingo | MUCHAS GRACIAS, SOIS LOS MEJORES | Recomiendo mucho esta panadería
        La batería dura muchísimo, una maravilla`,
      negative: `La nueva versión es horrible | Tres horas esperando y me colgaron | Odio estos auriculares
        El paquete llegó roto otra vez | Qué manera de tirar el dinero | Qué aburrimientoooo | #PésimoServicio
        ESTO ES UNA VERGÜENZA | La aplicación falla y perdí mi trabajo | Personal grosero y habitación sucia`,
    },
    negation: {
      negative: `Esto no es bueno | No me gusta el nuevo diseño | No estoy contento con mi pedido | La película no tiene gracia
        No recomiendo este hotel | Nunca contestan y no funciona | No me convence nada | Nadie disfrutó ese partido
        La comida no estaba rica | No confío en esta empresa`,
      'not negative': `No está nada mal | Sin problemas con la entrega | No lo odio | Nunca decepciona
        No tengo ninguna queja | El examen no fue terrible | No te preocupes | No veo la hora de que llegue el viernes`,
    },
    contrast: {
      positive: `La cola era larga pero la comida estaba deliciosa | Tenía miedo, pero salió genial | Es caro pero me encanta
        Empieza lenta, pero el final es maravilloso | Cansada pero muy feliz | Hizo mal tiempo pero lo pasamos de maravilla`,
      negative: `La comida estaba bien pero el servicio fue horrible | Quería que me gustara pero es aburrida
        Buena cámara, pero la batería es pésima | Es bonito pero se rompió en un día | Buena idea pero muy mal hecha
        Quiero al equipo pero el partido fue lamentable`,
    },
    'emoji alone': EMOJI_ALONE,
    'emoji in a post': {
      positive: 'Llegó el teléfono 😍 | De vuelta a la oficina 🥳 | Ya salió el tráiler 🤩🔥 | La cena de hoy 😋❤️',
      negative: 'Llegó el teléfono 😡 | De vuelta a la oficina 😩 | Ya salió el tráiler 🤮👎 | La cena de hoy 😞💔',
    },
    'neutral news': {
      neutral: `El banco central se reúne el jueves para fijar los tipos | El Congreso votará los presupuestos la próxima semana
        La empresa presenta sus resultados el 4 de mayo | La línea 2 pasará cada diez minutos desde el lunes
        La ministra llega a Lisboa para una visita de dos días | La versión 3.2 añade una página de ajustes
        El partido empieza a las 20:45 en el estadio nacional | El censo se enviará a los hogares en marzo
        El ayuntamiento publica el orden del día del pleno | Unos investigadores midieron la profundidad del lago
        El museo abre de 10 a 18 entre semana | La aerolínea añade una ruta entre Oslo y Madrid`,
    },
  },
  frames: `{} es una maravilla, qué alegría | Muchas gracias {} | Disfruté mucho la tarde con {} | Enhorabuena {}, gran trabajo
    {} es un desastre, qué rabia | Qué decepción con {} | {} me arruinó el día | Estoy harto de {}
    Hay un comunicado de {} a mediodía | El informe menciona a {} en la página cuatro | ¿Alguien sabe algo de {} esta semana?
    Más detalles de {} el martes`,
  fillers: {
    handle: HANDLES,
    link: LINKS,
    name: ['María', 'Juan', 'Mohamed', 'Aisha', 'Wei', 'Quispe', 'Olga'],
    brand: ['Apple', 'Google', 'Samsung', 'Movistar', 'Netflix', 'Iberia'],
  },
};
